#include "peers.h"
#include <openssl/bn.h>
#include <openssl/crypto.h>

std::string openssl_version() { return OpenSSL_version(OPENSSL_VERSION_STRING); }

Job openssl_job(const std::string &name, const Inputs &in) {
  auto xs = convert(in, [](const mpz_class &x) {
    BIGNUM *b = nullptr;
    BN_hex2bn(&b, x.get_str(16).c_str());
    return b;
  });
  BN_CTX *ctx = BN_CTX_new();
  auto out = std::make_shared<std::vector<BIGNUM *>>();
  for (size_t k = 0; k < std::max<size_t>(in[0].size() / 2, 1); k++)
    out->push_back(BN_new());
  auto answer = [=](size_t) {
    Numbers numbers;
    for (auto b : *out) {
      char *hex = BN_bn2hex(b);
      numbers.emplace_back(hex, 16);
      OPENSSL_free(hex);
    }
    return numbers;
  };
  if (name == "exp" || name == "exp-consttime") { // which is the faster depends on the size
    auto exp = name == "exp" ? BN_mod_exp_mont : BN_mod_exp_mont_consttime;
    BN_MONT_CTX *mont = BN_MONT_CTX_new();
    return {[=](size_t i) {
              auto &x = (*xs)[i];
              BN_MONT_CTX_set(mont, x[0], ctx);
              for (size_t k = 0; k < out->size(); k++)
                exp((*out)[k], x[2 * k + 1], x[2 * k + 2], x[0], ctx, mont);
            },
            answer};
  }
  if (name == "safeprime")
    return {[=, &in](size_t i) { BN_generate_prime_ex((*out)[0], in[i][0].get_si(), 1, nullptr, nullptr, nullptr); }, answer};
  return {};
}
