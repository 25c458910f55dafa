#include "peers.h"

Job gmp_job(const std::string &name, const Inputs &in) {
  auto out = std::make_shared<Numbers>(1);
  auto answer = [=](size_t) { return *out; };
  if (name == "exp") // n, then bases and exponents in turn
    return {[=, &in](size_t i) {
              auto &x = in[i];
              out->resize(x.size() / 2);
              for (size_t k = 0; k < out->size(); k++)
                mpz_powm((*out)[k].get_mpz_t(), x[2 * k + 1].get_mpz_t(), x[2 * k + 2].get_mpz_t(), x[0].get_mpz_t());
            },
            answer};
  if (name == "jacobi")
    return {[=, &in](size_t i) { (*out)[0] = mpz_jacobi(in[i][0].get_mpz_t(), in[i][1].get_mpz_t()); }, answer};
  if (name == "isprime") // up to 24 rounds, this is Baillie-PSW and no more
    return {[=, &in](size_t i) { (*out)[0] = mpz_probab_prime_p(in[i][0].get_mpz_t(), 24) > 0; }, answer};
  if (name == "mersenne")
    return {[=, &in](size_t i) {
              unsigned long p = in[i][0].get_ui();
              mpz_class s = 4, square, m = (mpz_class(1) << p) - 1;
              for (unsigned long k = 2; k < p; k++) {
                square = s * s;
                mpz_tdiv_r_2exp(s.get_mpz_t(), square.get_mpz_t(), p);
                square >>= p;
                s += square;
                if ((s -= 2) >= m)
                  s -= m;
              }
              (*out)[0] = (s + m) % m;
            },
            answer};
  return {};
}
