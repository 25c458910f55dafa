package nt_test

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nt/nt"
	"github.com/nt/nt/internal/testkit"
)

func TestKnownLucas(t *testing.T) {
	eachCase(t, "lucas", func(t *testing.T, c knownCase) {
		u, v, err := nt.LucasSequence(c.num(0), c.num(1), c.num(2), c.num(3))
		c.expect(t, join(u, v), err)
	})
	eachCase(t, "quadexp", func(t *testing.T, c knownCase) {
		x, y, err := nt.QuadraticExp(c.num(0), c.num(1), c.num(2), c.num(3), c.num(4))
		c.expect(t, join(x, y), err)
	})
	eachCase(t, "res64", func(t *testing.T, c knownCase) {
		low, ok := get(nt.LucasLehmer(t.Context(), c.small(0))).Res64()
		require.True(t, ok)
		c.expect(t, fmt.Sprint(low), nil)
	})
}

func TestLucasSequenceByItsRecurrence(t *testing.T) {
	src := testkit.New(1)
	for size := 1; size < 900; size += 1 + size/4 {
		p, q, n := src.Bits(size+3), new(big.Int).Neg(src.Bits(size)), src.Bits(size)
		terms := [2][2]*big.Int{{n64(0), n64(1)}, {n64(2), p}}
		for k := range int64(20) {
			u, v, err := nt.LucasSequence(p, q, n64(k), n)
			require.NoError(t, err)
			for i, got := range []*big.Int{u, v} {
				x := terms[i]
				require.Equal(t, new(big.Int).Mod(x[0], n).String(), got.String())
				terms[i] = [2]*big.Int{x[1], new(big.Int).Sub(new(big.Int).Mul(p, x[1]), new(big.Int).Mul(q, x[0]))}
			}
		}
	}
}

func TestMersenneExponents(t *testing.T) {
	known := []int{2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607, 1279, 2203, 2281, 3217, 4253, 4423}
	for p := range scaled(5000) {
		result := get(nt.LucasLehmer(t.Context(), p))
		require.Equal(t, slices.Contains(known, p), result.Prime, "p = %d", p)
		require.Equal(t, p > 2 && n64(int64(p)).ProbablyPrime(0), result.Residue != nil)
		if result.Residue != nil && p < 700 {
			// S(j) is twice the rational part of (2 + sqrt 3)^(2^j).
			m := pow2(uint(p), -1)
			x, _, err := nt.QuadraticExp(n64(2), n64(1), n64(3), pow2(uint(p-2), 0), m)
			require.NoError(t, err)
			require.Equal(t, x.Mod(x.Lsh(x, 1), m).String(), result.Residue.String())
		}
	}
}
