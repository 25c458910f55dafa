// Package siqs is the self-initialising quadratic sieve, with one large prime.
//
// It looks for many x at which g(x) = ((2Ax + B)^2 - kn) / 4A has only small
// factors. Each gives a square that is congruent modulo n to a known product of
// primes. Linear algebra finds a set of them whose product is a square on both
// sides, and X^2 = Z^2 (mod n) splits n half of the time.
package siqs

//go:generate go run ./_asm

import (
	"errors"
	"math/big"
	"slices"
	"sync"

	"github.com/nt/nt/internal/gf2"
	"github.com/nt/nt/internal/mont"
	"github.com/nt/nt/internal/task"
)

// Split returns a proper factor of n, which is odd, has from 65 to MaxBits bits,
// and has two different prime factors at least.
func Split(job *task.Job, n *big.Int) (*big.Int, error) {
	return split(job, n, paramsFor(n.BitLen()))
}

func split(job *task.Job, n *big.Int, par params) (*big.Int, error) {
	base, d, err := newFactorBase(n, par, job.Err)
	if d != nil || err != nil {
		return d, err
	}
	job = job.Limit(int(Cost(n.BitLen()) / 1e6))
	sievers := make([]*siever, job.Workers())
	chooser := newChooser(base)
	c := &collection{partials: map[uint32]*relation{}, seen: map[uint64]bool{}}
	// Some primes never occur, so the first try needs no more relations than primes.
	for c.needed = len(base.p); ; c.needed += 24 + len(base.p)/64 {
		err := job.Run(func(job *task.Job, w int) error {
			if sievers[w] == nil {
				sievers[w] = newSiever(base, chooser)
			}
			for job.Err() == nil {
				if found := sievers[w].next(); len(found) > 0 && c.add(job, found) {
					return errEnough
				}
			}
			return job.Err()
		})
		if !errors.Is(err, errEnough) {
			return nil, err
		}
		if d, err := c.solve(job, base); d != nil || err != nil {
			return d, err
		}
	}
}

var errEnough = errors.New("enough relations")

// A relation says that (2Ax + B)^2 = large * the product of its factors (mod n).
type relation struct {
	family  *family
	signs   uint32 // which B
	x       int32
	large   uint32   // 1, or what is left of g(x) outside the factor base
	factors []uint32 // indices in the factor base, with repeats; 0 is -1, and 1 is 2
	key     uint64   // the same for the same |2Ax + B|
}

// A collection is the relations so far. Two with one large prime make a cycle, in
// whose product that prime is a square; one without is a cycle by itself.
type collection struct {
	mu       sync.Mutex
	cycles   [][2]*relation
	partials map[uint32]*relation
	seen     map[uint64]bool // the keys of the relations in cycles
	needed   int
}

// add reports whether there are now enough.
func (c *collection) add(job *task.Job, found []*relation) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, r := range found {
		other := c.partials[r.large]
		switch {
		case r.large != 1 && other == nil:
			c.partials[r.large] = r
		case !c.seen[r.key] && (other == nil || other.key != r.key):
			c.seen[r.key] = true
			c.cycles = append(c.cycles, [2]*relation{r, other})
		}
	}
	job.Report("quadratic sieve", int64(min(len(c.cycles), c.needed)), int64(c.needed))
	return len(c.cycles) >= c.needed
}

// solve returns a factor, or nil if no dependency gives one.
func (c *collection) solve(job *task.Job, base *factorBase) (*big.Int, error) {
	columns, odd := make([][]uint32, len(c.cycles)), make([]bool, len(base.p))
	var entries, all []uint32
	for j, cycle := range c.cycles {
		if all = append(all[:0], cycle[0].factors...); cycle[1] != nil {
			all = append(all, cycle[1].factors...)
		}
		for _, i := range all {
			odd[i] = !odd[i]
		}
		start := len(entries)
		for _, i := range all {
			if odd[i] {
				entries, odd[i] = append(entries, i), false
			}
		}
		columns[j] = slices.Clip(entries[start:])
	}
	sets, err := gf2.Dependencies(columns, len(base.p), uint64(c.needed), func() error {
		job.Report("linear algebra", 0, 0)
		return job.Err()
	})
	if err != nil {
		return nil, err
	}
	ring := mont.New(base.n)
	for k := range 64 {
		if err := job.Err(); err != nil {
			return nil, err
		}
		if d := c.congruence(ring, base, sets, 1<<k); d.BitLen() > 1 && d.Cmp(base.n) < 0 {
			return d, nil
		}
	}
	return nil, nil
}

// congruence returns gcd(X - Z, n) for the cycles in one set.
func (c *collection) congruence(r *mont.Ring, base *factorBase, sets []uint64, bit uint64) *big.Int {
	x, z, t := r.One(), r.One(), r.Zero()
	var y, small big.Int
	pending := uint64(1) // factors of z that have not been multiplied in yet
	flush := func() {
		r.Set(t, small.SetUint64(pending))
		r.Mul(z, z, t)
		pending = 1
	}
	times := func(p uint32) {
		if pending>>32 != 0 {
			flush()
		}
		pending *= uint64(p)
	}
	odd := make([]bool, len(base.p))
	for j, cycle := range c.cycles {
		if sets[j]&bit == 0 {
			continue
		}
		times(cycle[0].large)
		for _, rel := range cycle {
			if rel == nil {
				break
			}
			r.Set(t, rel.family.root(&y, &small, rel.signs, rel.x))
			r.Mul(x, x, t)
			for _, i := range rel.factors {
				if odd[i] = !odd[i]; !odd[i] {
					times(base.p[i])
				}
			}
		}
	}
	flush()
	r.Sub(x, x, z)
	return new(big.Int).GCD(nil, nil, r.Int(x), base.n)
}
