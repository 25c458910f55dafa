// Package testkit makes the seeded operands that the tests share.
package testkit

import (
	"math/big"
	"math/rand/v2"
)

// A Source is a seeded source of numbers, and an io.Reader.
type Source struct {
	*rand.Rand
}

// New returns the source for a seed.
func New(seed uint64) Source { return Source{rand.New(rand.NewPCG(seed, 1))} }

// Read fills p with random bytes.
func (s Source) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(s.Uint32())
	}
	return len(p), nil
}

// Bits returns a uniform number of exactly n bits.
func (s Source) Bits(n int) *big.Int {
	if n == 0 {
		return new(big.Int)
	}
	buf := make([]byte, (n+7)/8)
	_, _ = s.Read(buf)
	x := new(big.Int).SetBytes(buf)
	x.Rsh(x, uint(8*len(buf)-n))
	return x.SetBit(x, n-1, 1)
}

// Odd returns a uniform odd number of exactly n bits.
func (s Source) Odd(n int) *big.Int {
	x := s.Bits(n)
	return x.SetBit(x, 0, 1)
}

// Below returns a number in [0, n), uniform for every practical purpose.
func (s Source) Below(n *big.Int) *big.Int {
	x := s.Bits(n.BitLen() + 64)
	return x.Mod(x, n)
}

// Prime returns a prime of exactly n >= 2 bits, by math/big's test.
func (s Source) Prime(n int) *big.Int {
	for {
		if p := s.Odd(n); p.ProbablyPrime(0) {
			return p
		}
	}
}

// Awkward returns a number of exactly n >= 1 bits whose limbs, in radix 2^32,
// 2^52 or 2^64, are mostly 0, 1 and all ones. Carry bugs hide from uniform inputs.
func (s Source) Awkward(n int) *big.Int {
	width := []int{32, 52, 52, 64, 64}[s.IntN(5)]
	ones := ^uint64(0) >> (64 - width)
	x, limb := new(big.Int), new(big.Int)
	var value uint64
	stick := 1 + s.IntN(n/width+1) // the mean length of a run of equal limbs
	for i := 0; i < n; i += width {
		if i == 0 || s.IntN(stick) == 0 {
			value = []uint64{0, 1, ones, ones, ones - 1, s.Uint64() & ones}[s.IntN(6)]
		}
		x.Or(x, limb.Lsh(limb.SetUint64(value), uint(i)))
	}
	x.Mod(x, limb.Lsh(big.NewInt(1), uint(n)))
	return x.SetBit(x, n-1, 1)
}
