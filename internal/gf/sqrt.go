package gf

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"unsafe"
)

// sqrtTables serve Tonelli and Shanks's method, with q - 1 = 2^k Q for an odd Q. They
// find the logarithm in the subgroup of order 2^k a digit of w bits at a time, as
// Bernstein and Sarkar do.
//
// So that there are whole digits, logarithms are to a base G of order 2^(k + pad). G
// need not exist: only powers of g = G^(2^pad) are ever used.
type sqrtTables struct {
	exponent *big.Int // (Q-1)/2
	w, pad   int
	rows     []Poly           // entry d of row j is G^(-d 2^(wj))
	digits   map[string]uint8 // the d of each G^(d 2^(wj)) for the last j
}

func key(x Elem) string {
	return unsafe.String((*byte)(unsafe.Pointer(&x[0])), len(x)*bits.UintSize/8)
}

// tables returns nil if Poll says to stop.
func (f *Field) tables() *sqrtTables {
	f.sqrtMu.Lock()
	t := f.sqrtTables
	f.sqrtMu.Unlock()
	if t != nil {
		return t
	}
	// Two goroutines may both build them; neither waits for the other.
	if t = f.newTables(); f.Poll.Now() != nil {
		return nil
	}
	f.sqrtMu.Lock()
	defer f.sqrtMu.Unlock()
	f.sqrtTables = t
	return t
}

func (f *Field) newTables() *sqrtTables {
	order := new(big.Int).Sub(f.Q, big.NewInt(1))
	k := int(order.TrailingZeroBits())
	t := &sqrtTables{exponent: new(big.Int).Rsh(order, uint(k+1)), w: min(k, 8), digits: map[string]uint8{}}
	for t.w > 1 && k/t.w<<t.w > 1<<20/f.size { // about 8 MB at most
		t.w--
	}
	count := (k + t.w - 1) / t.w
	t.pad = count*t.w - k
	step := f.RootOfUnity(new(big.Int).Lsh(big.NewInt(1), uint(k)), []int{2}) // 1/g
	for j := 0; j < count && f.Poll.Now() == nil; j++ {
		row, stride := make(Poly, f.size<<t.w), 1
		if j == 0 {
			stride <<= t.pad
		}
		power := f.One()
		for d := 0; d < 1<<t.w; d += stride {
			if copy(f.Coeff(row, d), power); j == count-1 {
				t.digits[key(f.Coeff(row, d))] = uint8(-d & (1<<t.w - 1))
			}
			f.Mul(power, power, step)
		}
		t.rows, step = append(t.rows, row), power
	}
	return t
}

// RootOfUnity returns an element whose order is the given divisor of q - 1, with those
// prime factors. It returns anything if Poll says to stop.
func (f *Field) RootOfUnity(order *big.Int, primes []int) Elem {
	cofactor := new(big.Int).Quo(f.Q, order)
	for rng := rand.New(rand.NewPCG(1, 1)); ; {
		z := f.Pow(f.Random(rng), cofactor)
		tooSmall := func(r int) bool { return f.IsOne(f.Pow(z, new(big.Int).Quo(order, big.NewInt(int64(r))))) }
		if f.Poll.Now() != nil || !IsZero(z) && !slices.ContainsFunc(primes, tooSmall) {
			return z
		}
	}
}

// squareN squares x in place n >= 1 times.
func (f *Field) squareN(x Elem, n int) {
	if p, ok := f.arith.(*longPrime); ok {
		p.SqrN(x, x, n)
		return
	}
	for ; n > 0 && f.Poll.Now() == nil; n-- {
		f.Mul(x, x, x)
	}
}

// divide multiplies h by G to minus the number with these digits, from place at up.
func (t *sqrtTables) divide(f *Field, h Elem, digits []uint8, at int) {
	for j, d := range digits {
		if d != 0 {
			f.Mul(h, h, f.Coeff(t.rows[at+j], int(d)))
		}
	}
}

// log finds the top len(digits) digits of h's logarithm, whose others are 0, and destroys h.
func (t *sqrtTables) log(f *Field, digits []uint8, h Elem) {
	n := len(digits)
	if f.Poll.Now() != nil {
		return
	}
	if n > 2*t.w+4 { // by halves: a digit then costs w log n squarings, not n/2 products
		low := slices.Clone(h)
		f.squareN(low, t.w*(n-n/2))
		t.log(f, digits[:n/2], low)
		t.divide(f, h, digits[:n/2], len(t.rows)-n)
		t.log(f, digits[n/2:], h)
		return
	}
	powers := slices.Repeat(h, n) // entry i has digit i at the top
	for i := n - 2; i >= 0; i-- {
		copy(f.Coeff(powers, i), f.Coeff(powers, i+1))
		f.squareN(f.Coeff(powers, i), t.w)
	}
	for i := range digits {
		digits[i] = t.digits[key(f.Coeff(powers, i))]
		for later := i + 1; later < n; later++ {
			t.divide(f, f.Coeff(powers, later), digits[i:i+1], len(t.rows)-1-(later-i))
		}
	}
}

// Sqrt returns some square root of a. It returns nil if there is none, or if Poll says to stop.
func (f *Field) Sqrt(a Elem) Elem {
	if f.Binary() || IsZero(a) {
		return f.checked(f.Pow(a, new(big.Int).Rsh(f.Q, 1)), a)
	}
	t := f.tables()
	if t == nil {
		return nil
	}
	b := f.Pow(a, t.exponent)
	x := f.Prod(a, b)
	f.Mul(b, b, x) // x^2 = a b, and b = a^Q is in the subgroup
	digits := make([]uint8, len(t.rows)+1)
	if t.log(f, digits[:len(t.rows)], b); digits[0]>>t.pad&1 == 1 {
		return nil
	}
	for j := range t.rows {
		digits[j] = digits[j]>>1 | digits[j+1]&1<<(t.w-1)
	}
	t.divide(f, x, digits[:len(t.rows)], 0)
	return f.checked(x, a)
}

func (f *Field) checked(root, a Elem) Elem {
	if slices.Equal(f.Prod(root, root), a) {
		return root
	}
	return nil
}

// SolveQuadratic returns the different roots of a x^2 + b x + c, for a != 0. It may
// miss them if Poll says to stop.
func (f *Field) SolveQuadratic(a, b, c Elem) []Elem {
	var u, v, scale Elem // the roots, times scale
	switch {
	case !f.Binary():
		scale = f.Sum(a, a)
		root := f.Sqrt(f.Diff(f.Prod(b, b), f.Prod(scale, f.Sum(c, c))))
		if root == nil {
			return nil
		}
		u, v = f.Diff(root, b), f.Neg(f.Sum(root, b))
	case IsZero(b):
		if u, scale = f.Sqrt(f.Prod(a, c)), a; u == nil {
			return nil
		}
		v = u
	default: // with a x = b y, it is y^2 + y = a c / b^2
		y := f.artinSchreier(f.Prod(a, c, f.Inv(f.Prod(b, b))))
		if y == nil {
			return nil
		}
		u, scale = f.Prod(b, y), a
		v = f.Sum(u, b)
	}
	inverse := f.Inv(scale)
	return slices.CompactFunc([]Elem{f.Prod(u, inverse), f.Prod(v, inverse)}, slices.Equal)
}

// artinSchreier returns a y with y^2 + y = u, or nil. For a d of trace 1, it is the sum
// over i < j of u^(2^i) d^(2^j), by Hilbert's theorem 90.
func (f *Field) artinSchreier(u Elem) Elem {
	for rng := rand.New(rand.NewPCG(1, 1)); f.Poll.Now() == nil; {
		d, power := f.Random(rng), slices.Clone(u)
		y, traceU, traceD := f.Zero(), f.Zero(), f.Zero()
		for i := 0; i < f.Degree && f.Poll.Now() == nil; i++ {
			f.Add(y, y, f.Prod(traceU, d))
			f.Add(traceU, traceU, power)
			f.Add(traceD, traceD, d)
			f.Mul(power, power, power)
			f.Mul(d, d, d)
		}
		if !IsZero(traceU) {
			break
		}
		if !IsZero(traceD) {
			return y
		}
	}
	return nil
}
