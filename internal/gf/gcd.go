package gf

import "slices"

// GCD returns the monic greatest common divisor of a and b, which are not both 0.
func (f *Field) GCD(a, b Poly) (Poly, error) {
	a, b = slices.Clone(a), slices.Clone(b)
	inverse, q := f.Zero(), f.Zero()
	for len(b) > 0 {
		if err := f.Poll.Now(); err != nil {
			return nil, err
		}
		if f.Deg(a) > f.Deg(b)+2 {
			a = f.Mod(a, b)
		}
		// The usual step has a quotient of two terms, and is taken in place.
		for f.invert(inverse, f.lead(b)); len(a) >= len(b); a = f.Trim(a[:len(a)-f.size]) {
			f.Mul(q, f.lead(a), inverse)
			f.subMul(a[len(a)-len(b):], b[:len(b)-f.size], q)
		}
		if a, b = b, a; f.Deg(b) >= 2*f.minHalfGCD {
			a, b = f.apply(f.halfGCD(a, b), a, b)
		}
	}
	return f.Monic(a), nil
}

// A matrix is a run of Euclid's steps: it takes (a, b) to a later pair of remainders.
type matrix [2][2]Poly

func (f *Field) apply(m matrix, a, b Poly) (_, _ Poly) {
	return f.Plus(f.Times(m[0][0], a), f.Times(m[0][1], b)), f.Plus(f.Times(m[1][0], a), f.Times(m[1][1], b))
}

// step takes one more of Euclid's steps, in m and on (a, b).
func (f *Field) step(m matrix, a, b Poly) (_ matrix, _, _ Poly) {
	q, r := f.DivMod(a, b)
	return matrix{m[1], {f.Minus(m[0][0], f.Times(q, m[1][0])), f.Minus(m[0][1], f.Times(q, m[1][1]))}}, b, r
}

// halfGCD returns the steps that take the second of the pair below half the degree of
// a, for deg a > deg b. The first quotients depend only on the top coefficients, so
// two calls on half as many will do. If Poll says to stop, it returns fewer steps.
func (f *Field) halfGCD(a, b Poly) matrix {
	half, m := (f.Deg(a)+1)/2, matrix{{f.one, nil}, {nil, f.one}}
	if f.Deg(a) < f.minHalfGCD/2 || f.Deg(b) < half {
		for f.Deg(b) >= half && f.Poll.Now() == nil {
			m, a, b = f.step(m, a, b)
		}
		return m
	}
	if m = f.halfGCD(f.shift(a, half), f.shift(b, half)); f.Poll.Now() != nil {
		return m
	}
	if a, b = f.apply(m, a, b); f.Deg(b) >= half {
		m, a, b = f.step(m, a, b)
	}
	if f.Deg(b) < half {
		return m
	}
	cut := 2*half - f.Deg(a)
	rest := f.halfGCD(f.shift(a, cut), f.shift(b, cut))
	for j := 0; j < 2 && f.Poll.Now() == nil; j++ {
		m[0][j], m[1][j] = f.apply(rest, m[0][j], m[1][j])
	}
	if f.Poll.Now() != nil {
		return matrix{{f.one, nil}, {nil, f.one}}
	}
	return m
}
