package nt

import "math/big"

// Shorthand for math/big where clarity matters more than an allocation. Every
// result is fresh.

func integer(x int64) *big.Int       { return big.NewInt(x) }
func unsigned(x uint64) *big.Int     { return new(big.Int).SetUint64(x) }
func clone(x *big.Int) *big.Int      { return new(big.Int).Set(x) }
func add(x, y *big.Int) *big.Int     { return new(big.Int).Add(x, y) }
func sub(x, y *big.Int) *big.Int     { return new(big.Int).Sub(x, y) }
func mul(x, y *big.Int) *big.Int     { return new(big.Int).Mul(x, y) }
func quo(x, y *big.Int) *big.Int     { return new(big.Int).Quo(x, y) }
func mod(x, n *big.Int) *big.Int     { return new(big.Int).Mod(x, n) }
func gcd(x, y *big.Int) *big.Int     { return new(big.Int).GCD(nil, nil, x, y) }
func neg(x *big.Int) *big.Int        { return new(big.Int).Neg(x) }
func rsh(x *big.Int, k int) *big.Int { return new(big.Int).Rsh(x, uint(k)) }
func lsh(x *big.Int, k int) *big.Int { return new(big.Int).Lsh(x, uint(k)) }

func plus(x *big.Int, c int64) *big.Int { return add(x, integer(c)) }
func pow(x *big.Int, k int) *big.Int    { return new(big.Int).Exp(x, integer(int64(k)), nil) }

func mulMod(x, y, n *big.Int) *big.Int {
	z := mul(x, y)
	return z.Mod(z, n)
}

func equal(x, y *big.Int) bool    { return x.Cmp(y) == 0 }
func less(x, y *big.Int) bool     { return x.Cmp(y) < 0 }
func is(x *big.Int, c int64) bool { return x.IsInt64() && x.Int64() == c }
func isOne(x *big.Int) bool       { return is(x, 1) }
func divides(d, x *big.Int) bool  { return mod(x, d).Sign() == 0 }

// oddPart writes x > 0 as 2^k q with q odd.
func oddPart(x *big.Int) (q *big.Int, k int) {
	k = int(x.TrailingZeroBits())
	return rsh(x, k), k
}
