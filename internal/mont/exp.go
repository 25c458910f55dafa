package mont

import (
	"math/big"
	"math/bits"
)

// A Poll is asked now and then, during a long power, for a reason to stop. It may be nil.
type Poll func() error

// Now asks.
func (p Poll) Now() error {
	if p == nil {
		return nil
	}
	return p()
}

// window returns the w bits of e from bit pos up, for w <= 32.
func window(e []big.Word, pos, w int) uint {
	i, shift := uint(pos)/bits.UintSize, uint(pos)%bits.UintSize
	if i >= uint(len(e)) {
		return 0
	}
	d := uint(e[i]) >> shift
	if i+1 < uint(len(e)) {
		d |= uint(e[i+1]) << 1 << (bits.UintSize - 1 - shift)
	}
	return d & (1<<w - 1)
}

func maxBitLen(es []*big.Int) (length int) {
	for _, e := range es {
		length = max(length, e.BitLen())
	}
	return length
}

// windowWidth returns the sliding window with the fewest products: 2^(w-1) for
// the table, and one for each w+1 bits. A sparse exponent needs no table.
func windowWidth(e *big.Int) int {
	ones := 0
	for _, x := range e.Bits() {
		ones += bits.OnesCount(uint(x))
	}
	best, cost := 1, ones
	for w := 2; w <= 7; w++ {
		if c := 1<<(w-1) + e.BitLen()/(w+1) + 1; c < cost {
			best, cost = w, c
		}
	}
	return best
}

// Pow returns a fresh x^e for e >= 0.
func (r *Ring) Pow(x Elem, e *big.Int) Elem { return r.PowPoll(x, e, nil) }

// PowPoll is Pow for a caller that asks poll itself afterwards: if that says to stop,
// the result is anything.
func (r *Ring) PowPoll(x Elem, e *big.Int, poll Poll) Elem {
	z := r.Zero()
	_ = r.Exp(z, x, e, poll)
	return z
}

// oddPowers writes x, x^3, ..., x^(2^w - 1) end to end. It uses spare, which may be x.
func (r *Ring) oddPowers(table []big.Word, spare, x Elem, w int, poll Poll) error {
	size := r.size
	if copy(table, x); w > 1 {
		r.Sqr(spare, x)
	}
	for at := size; at < size<<(w-1); at += size {
		if err := poll.Now(); err != nil {
			return err
		}
		r.Mul(table[at:at+size], table[at-size:at], spare)
	}
	return nil
}

// Exp sets z = x^e for e >= 0. It slides a window from the top of e down.
func (r *Ring) Exp(z, x Elem, e *big.Int, poll Poll) error {
	if e.Sign() == 0 {
		copy(z, r.One())
		return nil
	}
	w, size := windowWidth(e), r.size
	table := r.scratch(1 << (w - 1))
	if err := r.oddPowers(table, z, x, w, poll); err != nil {
		return err
	}
	odd := func(d uint) Elem { return table[int(d/2)*size:][:size] } // x^d
	// Invariant: z = x^(e >> done), and bits pos to done-1 of e are 0.
	limbs, length := e.Bits(), e.BitLen()
	for pos, done := length, length; done > 0; {
		if err := poll.Now(); err != nil {
			return err
		}
		width := min(w, pos)
		d := window(limbs, pos-width, width)
		if d>>(width-1) == 0 {
			pos -= width - bits.Len(d)
			if pos == 0 || d == 0 && poll != nil {
				r.SqrN(z, z, done-pos)
				done = pos
			}
			continue
		}
		zeros := bits.TrailingZeros(d)
		low := pos - width + zeros
		if done == length {
			copy(z, odd(d>>zeros))
		} else {
			r.SqrN(z, z, done-low)
			r.Mul(z, z, odd(d>>zeros))
		}
		pos, done = low, low
	}
	return nil
}
