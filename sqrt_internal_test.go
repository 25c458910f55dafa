package nt

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/nt/nt/internal/testkit"
)

// BenchmarkSqrtMethods is the calibration for sqrtModPrime's choice, by the size of p
// and the power of 2 in p - 1.
func BenchmarkSqrtMethods(b *testing.B) {
	for _, bits := range []int{128, 256, 512, 1024, 2048} {
		for _, k := range []int{3, 4, 8, 16, 48} {
			src, p := testkit.New(1), integer(0)
			for !IsPrime(p) {
				p = plus(lsh(src.Odd(bits-k), k), 1)
			}
			squares := make([]*big.Int, 32)
			for i := range squares {
				squares[i] = mod(pow(src.Below(p), 2), p)
			}
			for i, method := range []sqrtMethod{(*sqrtProblem).tonelliShanks, (*sqrtProblem).mueller} {
				b.Run(fmt.Sprintf("%d/%d/%s", bits, k, []string{"tonelli", "mueller"}[i]), func(b *testing.B) {
					for i := 0; b.Loop(); i++ {
						if _, err := solveSqrt(squares[i%len(squares)], p, nil, method); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}
