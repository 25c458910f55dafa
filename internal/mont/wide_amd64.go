//go:build !purego

package mont

import (
	"math/big"
	"slices"

	"github.com/nt/nt/internal/cpu"
	"github.com/nt/nt/internal/word"
)

// laneOps multiplies eight pairs of k digits. m is the modulus followed by
// -1/n, and t is 2k digits of scratch, zero before and after.
type laneOps struct {
	mul func(z, x, y, m, t *big.Word, k int)
	sqr func(z, x, m, t *big.Word, k int)
}

// wide holds eight operands, each with its own modulus, in the eight lanes:
// word 8j + i of an element is digit j of operand i. Products are below 2n.
type wide struct {
	ops         laneOps
	k           int
	ns          [laneCount]*big.Int
	m, t        []big.Word
	rr, scratch Elem
}

func newLanes(n *big.Int) Lanes { return newWide([]*big.Int{n}) }

// newWide fills any lanes beyond ns with its last modulus.
func newWide(ns []*big.Int) *wide {
	l := new(wide)
	for i := range l.ns {
		l.ns[i] = ns[min(i, len(ns)-1)]
		l.k = max(l.k, (l.ns[i].BitLen()+laneSpareBits+digitBits-1)/digitBits, 2)
	}
	l.k, l.ops = chooseLaneOps(l.k)
	size := laneCount * l.k
	buf := cpu.Aligned[big.Word](5*size + laneCount)
	l.rr, l.scratch, l.t, l.m = buf[:size], buf[size:2*size], buf[2*size:4*size], buf[4*size:]
	var rr *big.Int
	for i, n := range l.ns {
		if i == 0 || n != l.ns[i-1] {
			rr = powerOfTwo(2*digitBits*l.k, n)
		}
		toDigits(l.rr[i:], laneCount, rr)
		toDigits(l.m[i:size], laneCount, n)
		l.m[size+i] = -big.Word(word.InverseWord(uint64(n.Bits()[0]))) & digitMask
	}
	return l
}

// chooseLaneOps rounds k up to the nearest length that has a routine.
func chooseLaneOps(k int) (int, laneOps) {
	if k < len(lanesUnrolled) {
		return k, lanesUnrolled[k]
	}
	for ; ; k++ {
		for b := len(lanesTiled) - 1; b > 0; b-- {
			if k%b == 0 && lanesTiled[b].mul != nil {
				return k, lanesTiled[b]
			}
		}
	}
}

func (l *wide) Width() int       { return laneCount }
func (l *wide) Mul(z, x, y Elem) { l.ops.mul(&z[0], &x[0], &y[0], &l.m[0], &l.t[0], l.k) }
func (l *wide) Sqr(z, x Elem)    { l.ops.sqr(&z[0], &x[0], &l.m[0], &l.t[0], l.k) }
func (l *wide) Add(z, x, y Elem) { addLanes(&z[0], &x[0], &y[0], l.k, 1<<laneCount-1) }
func (l *wide) Sub(z, x, y Elem) { subLanes(&z[0], &x[0], &y[0], &l.m[0], l.k) }

func (l *wide) Zeros(count int) []Elem {
	return split(cpu.Aligned[big.Word](count*len(l.rr)), len(l.rr))
}

func (l *wide) SetEach(z Elem, xs []*big.Int) {
	clear(z)
	for i, x := range xs {
		toDigits(z[i:], laneCount, Reduced(x, l.ns[i]))
	}
	l.Mul(z, z, l.rr)
}

// unit returns the integer 1 in every lane, in the scratch space.
func (l *wide) unit() Elem {
	clear(l.scratch)
	for i := range laneCount {
		l.scratch[i] = 1
	}
	return l.scratch
}

func (l *wide) Ints(x Elem) []*big.Int {
	out := make([]*big.Int, laneCount)
	l.get(out, x)
	return out
}

func (l *wide) get(out []*big.Int, x Elem) {
	l.Mul(l.scratch, x, l.unit()) // at most n
	for i := range out {
		if out[i] = fromDigits(l.scratch[i:], laneCount); out[i].Cmp(l.ns[i]) == 0 {
			out[i].SetInt64(0)
		}
	}
}

// expLanes is ExpEach for at most eight problems. The lanes move in step, so
// the windows are fixed, and each lane picks its own entry of the table.
func expLanes(out, as, es, ns []*big.Int, poll Poll) error {
	l := newWide(ns)
	length := maxBitLen(es)
	if !slices.ContainsFunc(as, func(a *big.Int) bool { return !a.IsInt64() || a.Int64() != 2 }) {
		return l.expTwo(out, es, length, poll)
	}
	w := 1
	for w < 6 && length/w+1<<w > length/(w+1)+2<<w {
		w++
	}
	table := l.Zeros(1<<w + 1)
	z := table[1<<w]
	l.Mul(table[0], l.rr, l.unit())
	l.SetEach(table[1], as)
	for i := 2; i < 1<<w; i += 2 {
		l.Sqr(table[i], table[i/2])
		l.Mul(table[i+1], table[i], table[1])
	}
	pick := func(dst Elem, pos int) {
		var offsets [laneCount]int
		for i, e := range es {
			offsets[i] = 8 * len(z) * int(window(e.Bits(), pos, w))
		}
		pickLanes(&dst[0], &table[0][0], &offsets, l.k)
	}
	pos := (length - 1) / w * w
	for pick(z, pos); pos > 0; {
		if err := poll.Now(); err != nil {
			return err
		}
		pos -= w
		for range w {
			l.Sqr(z, z)
		}
		pick(l.scratch, pos)
		l.Mul(z, z, l.scratch)
	}
	l.get(out, z)
	return nil
}

// expTwo raises 2, for which a product is a doubling.
func (l *wide) expTwo(out, es []*big.Int, length int, poll Poll) error {
	z := l.Zeros(1)[0]
	l.Mul(z, l.rr, l.unit())
	for pos := length - 1; pos >= 0; pos-- {
		if err := poll.Now(); err != nil {
			return err
		}
		mask := 0
		for i, e := range es {
			mask |= int(window(e.Bits(), pos, 1)) << i
		}
		l.Sqr(z, z)
		addLanes(&z[0], &z[0], &z[0], l.k, mask)
	}
	l.get(out, z)
	return nil
}
