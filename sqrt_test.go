package nt_test

import (
	"errors"
	"fmt"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nt/nt"
	"github.com/nt/nt/internal/testkit"
)

var sqrtSolvers = map[string]func(a, p *big.Int) (*big.Int, error){
	"SqrtModPrime": nt.SqrtModPrime, "TonelliShanks": nt.TonelliShanks, "AdlemanMandersMiller": nt.AdlemanMandersMiller,
	"Berlekamp": nt.Berlekamp, "Cipolla": nt.Cipolla, "CipollaLucas": nt.CipollaLucas,
}

func TestKnownSquareRoots(t *testing.T) {
	eachCase(t, "sqrtp", func(t *testing.T, c knownCase) {
		a, p := c.num(0), c.num(1)
		for _, solve := range sqrtSolvers {
			x, err := solve(a, p)
			c.expect(t, x.String(), err)
		}
		if words(a, p) {
			x, err := nt.SqrtModPrime64(a.Uint64(), p.Uint64())
			c.expect(t, fmt.Sprint(x), err)
		}
		if k, err := nt.NewPrimeField(p); err == nil {
			x, err := k.Sqrt(a)
			c.expect(t, x.String(), err)
		}
	})
	eachCase(t, "sqrtbad", func(t *testing.T, c knownCase) { requireHonest(t, c.num(0), c.num(1)) })
}

// requireHonest checks that every solver tells the truth about a composite modulus.
func requireHonest(t *testing.T, a, n *big.Int) {
	t.Helper()
	for name, solve := range sqrtSolvers {
		switch x, err := solve(a, n); {
		case err == nil:
			require.Zero(t, x.Mod(x.Sub(x.Mul(x, x), a), n).Sign(), name)
		case errors.Is(err, nt.ErrNoSolution):
			require.Equal(t, -1, big.Jacobi(a, n), name)
		default:
			requireKind(t, err, nt.ErrNotPrime)
		}
	}
}

func TestSquareRootsByBruteForce(t *testing.T) {
	for name, solve := range sqrtSolvers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for n := int64(2); n < int64(scaled(2000)); n++ {
				least, prime := make([]int64, n), n64(n).ProbablyPrime(0) // the least root, plus 1
				for x := n - 1; x >= 0; x-- {
					least[x*x%n] = x + 1
				}
				for a := range n {
					x, err := solve(n64(a), n64(n))
					switch {
					case err == nil && x.Int64()*x.Int64()%n == a && (!prime || x.Int64()+1 == least[a]):
					case errors.Is(err, nt.ErrNoSolution) && least[a] == 0:
					case errors.Is(err, nt.ErrNotPrime) && !prime:
					default:
						t.Fatalf("%d mod %d: got %v, %v", a, n, x, err)
					}
				}
			}
		})
	}
}

func TestSquareRootsForEveryPowerOfTwo(t *testing.T) {
	src := testkit.New(1)
	for _, k := range []uint{1, 2, 3, 4, 7, 8, 9, 16, 17, 63, 64, 100, 161, 400}[:4+scaled(10)] {
		for _, size := range []int{70, 600 / (1 + int(k/200))} {
			p := new(big.Int)
			for !p.ProbablyPrime(0) {
				p.Add(p.Lsh(src.Odd(size), k), n64(1))
			}
			field := get(nt.NewPrimeField(p))
			for range 3 {
				x := src.Below(new(big.Int).Rsh(p, 1))
				a := new(big.Int).Mul(x, x)
				require.Equal(t, x.String(), get(field.Sqrt(a)).String())
				for name, solve := range sqrtSolvers {
					require.Equal(t, x.String(), get(solve(a, p)).String(), name)
				}
			}
			requireHonest(t, n64(4), new(big.Int).Mul(p, p))
			requireHonest(t, src.Below(p), new(big.Int).Mul(p, n64(65537)))
		}
	}
}

// stubborn returns numbers that are 1 modulo 8 and every prime up to bound, so that all
// the smaller numbers are residues.
func stubborn(bound int64) (prime, composite *big.Int) {
	step := n64(8)
	for p := int64(3); p <= bound; p += 2 {
		if n64(p).ProbablyPrime(0) {
			step.Mul(step, n64(p))
		}
	}
	for n := new(big.Int).Add(step, n64(1)); prime == nil || composite == nil; n = new(big.Int).Add(n, step) {
		if n.ProbablyPrime(0) {
			prime = n
		} else {
			composite = n
		}
	}
	return prime, composite
}

func TestLongSearches(t *testing.T) {
	bound := int64(100 + scaled(2000))
	p, composite := stubborn(bound)
	for name, solve := range sqrtSolvers {
		require.Equal(t, "3", get(solve(n64(9), p)).String(), name)
	}
	requireHonest(t, n64(9), composite)
	require.Greater(t, get(nt.LeastNonresidue(p, n64(2))).Int64(), bound)
	require.True(t, nt.IsPrime(p) && nt.IsStrongLucasProbablePrime(p))
	require.False(t, nt.IsPrime(composite) || nt.IsStrongLucasProbablePrime(composite))
}

func TestHenselLift(t *testing.T) {
	eachCase(t, "hensel", func(t *testing.T, c knownCase) {
		x, err := nt.HenselLift(c.list(0), c.num(1), c.num(2), c.small(3))
		c.expect(t, x.String(), err)
	})
	f := nt.NewPoly(-2, 0, 0, 1)
	for _, k := range []int{1, 2, 3, 5, 64, 1001} {
		x, m := get(nt.HenselLift(f, n64(3), n64(5), k)), new(big.Int).Exp(n64(5), n64(int64(k)), nil)
		require.Equal(t, "2", x.Exp(x, n64(3), m).String())
	}
}
