package gf

import "slices"

// fromRoots returns the product of the x - root, for one root or more. It returns
// anything but 0 if Poll says to stop.
func (f *Field) fromRoots(roots []Elem) Poly {
	if len(roots) == 1 || f.Poll.Now() != nil {
		return f.Linear(f.Neg(roots[0]))
	}
	return f.Times(f.fromRoots(roots[:len(roots)/2]), f.fromRoots(roots[len(roots)/2:]))
}

// Vanishes reports whether a is divisible by the product of the x - root.
func (f *Field) Vanishes(a Poly, roots []Elem) bool { return len(f.Mod(a, f.fromRoots(roots))) == 0 }

// Multiplicities returns how often each of some different roots of a is one. It
// divides, since derivatives say nothing once the degree reaches the characteristic.
func (f *Field) Multiplicities(a Poly, roots []Elem) ([]int, error) {
	counts := slices.Repeat([]int{1}, len(roots))
	if len(roots) == f.Deg(a) {
		return counts, nil
	}
	rest, _ := f.DivMod(a, f.fromRoots(roots))
	if err := f.countRoots(counts, rest, roots); err != nil {
		return nil, err
	}
	return counts, nil
}

// countRoots adds the multiplicities in a, passing over a run of roots that has none.
func (f *Field) countRoots(counts []int, a Poly, roots []Elem) error {
	product := f.fromRoots(roots)
	if len(roots) == 1 {
		_, e := f.remove(a, product)
		counts[0] += e
		return f.Poll.Now()
	}
	if d, err := f.GCD(a, product); err != nil || f.Deg(d) == 0 {
		return err
	}
	half := len(roots) / 2
	if err := f.countRoots(counts[:half], a, roots[:half]); err != nil {
		return err
	}
	return f.countRoots(counts[half:], a, roots[half:])
}

// remove writes a as b^e rest, squaring b on the way down.
func (f *Field) remove(a, b Poly) (rest Poly, e int) {
	q, r := f.DivMod(a, b)
	if len(r) > 0 || f.Poll.Now() != nil {
		return a, 0
	}
	rest, e = f.remove(q, f.Times(b, b))
	if q, r = f.DivMod(rest, b); len(r) == 0 {
		return q, 2*e + 2
	}
	return rest, 2*e + 1
}
