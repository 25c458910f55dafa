package nt_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/nt/nt"
	"github.com/nt/nt/internal/testkit"
)

// These run with Go alone, beside math/big where it does the job. The module in bench/
// compares with other libraries.

// An operands is a modulus, a residue and a full-length exponent.
type operands struct{ n, a, e *big.Int }

type way struct {
	name string
	run  func(operands)
}

// bySize times each way at each size, on several operands in rotation.
func bySize(b *testing.B, sizes []int, prime bool, ways ...way) {
	for _, bits := range sizes {
		src, all := testkit.New(1), make([]operands, 16)
		for i := range all {
			n := src.Odd(bits)
			if prime {
				n = get(nt.NextPrime(b.Context(), n))
			}
			all[i] = operands{n, new(big.Int).Exp(src.Below(n), n64(2), n), src.Bits(bits)}
		}
		for _, w := range ways {
			b.Run(fmt.Sprintf("%d/%s", bits, w.name), func(b *testing.B) {
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					w.run(all[i%len(all)])
				}
			})
		}
	}
}

func BenchmarkExp(b *testing.B) {
	bySize(b, []int{64, 128, 256, 512, 1024, 2048, 4096, 8192}, false,
		way{"nt", func(x operands) { get(nt.Exp(x.a, x.e, x.n)) }},
		way{"big", func(x operands) { new(big.Int).Exp(x.a, x.e, x.n) }})
}

func BenchmarkModulus(b *testing.B) {
	for _, bits := range []int{256, 2048} {
		src := testkit.New(1)
		n, as, es := src.Odd(bits), make([]*big.Int, 64), make([]*big.Int, 64)
		for i := range as {
			as[i], es[i] = src.Below(n), src.Bits(bits)
		}
		m := get(nt.NewModulus(n))
		base := get(m.FixedBase(as[0], bits))
		each := func(power func(a, e *big.Int)) func(operands) {
			return func(operands) {
				for i, a := range as {
					power(a, es[i])
				}
			}
		}
		bySize(b, []int{bits}, false,
			way{"64xbig", each(func(a, e *big.Int) { new(big.Int).Exp(a, e, n) })},
			way{"64xExp", each(func(a, e *big.Int) { get(m.Exp(a, e)) })},
			way{"64xFixedBase", each(func(_, e *big.Int) { get(base.Exp(e)) })},
			way{"ExpBatch", func(operands) { get(m.ExpBatch(b.Context(), as, es, nt.WithWorkers(1))) }},
			way{"MultiExp", func(operands) { get(m.MultiExp(as, es)) }})
	}
}

func BenchmarkJacobi(b *testing.B) {
	bySize(b, []int{64, 256, 2048}, false,
		way{"nt", func(x operands) { get(nt.Jacobi(x.e, x.n)) }},
		way{"big", func(x operands) { big.Jacobi(x.e, x.n) }})
}

func BenchmarkIsPrime(b *testing.B) {
	bySize(b, []int{64, 256, 1024, 2048}, true,
		way{"nt", func(x operands) { nt.IsPrime(x.n) }},
		way{"big", func(x operands) { x.n.ProbablyPrime(0) }})
}

func BenchmarkSqrtModPrime(b *testing.B) {
	bySize(b, []int{64, 256, 1024}, true,
		way{"nt", func(x operands) { get(nt.SqrtModPrime(x.a, x.n)) }},
		way{"big", func(x operands) { new(big.Int).ModSqrt(x.a, x.n) }})
}

func BenchmarkCRT(b *testing.B) {
	src := testkit.New(1)
	var moduli, residues []*big.Int
	var coprime, shared []nt.Congruence
	for p := range nt.Primes(1<<63, 1<<64-1) {
		m, r := new(big.Int).SetUint64(p), src.Bits(62)
		moduli, residues = append(moduli, m), append(residues, r)
		coprime, shared = append(coprime, nt.Congruence{Residue: r, Modulus: m}), append(shared, nt.Congruence{Residue: pow2(99, 1), Modulus: src.Bits(64)})
		if len(moduli) == 1e5 {
			break
		}
	}
	bySize(b, []int{64}, false,
		way{"100000xcoprime", func(operands) { get(nt.CRT(coprime...)) }},
		way{"100000xshared", func(operands) { get(nt.CRT(shared...)) }},
		way{"100000xbasis", func(operands) { get(get(nt.NewCRTBasis(moduli...)).Combine(residues)) }})
}

func BenchmarkFactor(b *testing.B) {
	for _, bits := range []int{64, 100, 133, 166, 200} {
		src := testkit.New(1)
		n := product(src.Prime(bits/2), src.Prime(bits-bits/2))
		bySize(b, []int{bits}, false, way{"nt", func(operands) { get(nt.Factor(b.Context(), n, nt.WithWorkers(1))) }})
	}
}

func BenchmarkDiscreteLog(b *testing.B) {
	for _, bits := range []int{32, 40, 48} {
		src := testkit.New(1)
		p, g := subgroup(src, 256, src.Prime(bits), 1)
		bySize(b, []int{bits}, false, way{"nt", func(x operands) { get(nt.DiscreteLog(b.Context(), g, new(big.Int).Exp(g, x.e, p), p)) }})
	}
}

func BenchmarkLucasLehmer(b *testing.B) {
	for _, p := range []int{4423, 21701, 86243} {
		b.Run(fmt.Sprint(p), func(b *testing.B) {
			for b.Loop() {
				get(nt.LucasLehmer(b.Context(), p))
			}
		})
	}
}

// withRoots returns a polynomial with count random roots modulo p, by Kronecker's substitution.
func withRoots(src testkit.Source, p *big.Int, count int) nt.FieldPoly {
	if count == 1 {
		return nt.FieldPoly{src.Below(p), n64(1)}
	}
	width := 2*len(p.Bits()) + 1
	pack := func(f nt.FieldPoly) *big.Int {
		words := make([]big.Word, width*len(f))
		for i, c := range f {
			copy(words[i*width:], c.Bits())
		}
		return new(big.Int).SetBits(words)
	}
	words, f := product(pack(withRoots(src, p, count/2)), pack(withRoots(src, p, count-count/2))).Bits(), make(nt.FieldPoly, count+1)
	for i := range f {
		f[i] = new(big.Int).Mod(new(big.Int).SetBits(words[i*width:min((i+1)*width, len(words))]), p)
	}
	return f
}

func BenchmarkRoots(b *testing.B) {
	for _, c := range [][2]int{{60, 1000}, {60, 10000}, {255, 10}, {255, 100}, {255, 1000}} {
		src := testkit.New(1)
		p := get(nt.RandomSafePrime(b.Context(), c[0], nt.WithRand(src)))
		k, f := get(nt.NewPrimeField(p)), withRoots(src, p, c[1])
		bySize(b, c[:1], false, way{fmt.Sprint("degree", c[1]), func(operands) { get(k.Roots(b.Context(), f, nt.WithWorkers(1))) }})
	}
}

func BenchmarkLeast(b *testing.B) {
	src := testkit.New(1)
	var primes []*big.Int
	for range 36 {
		primes = append(primes, src.Prime(64))
	}
	s := get(nt.SqrtMod(b.Context(), power(src.Bits(2300), 2), product(primes...), nt.WithFactors(primes...)))
	bySize(b, []int{64}, false, way{"36primes", func(operands) { get(s.Least(b.Context())) }})
}
