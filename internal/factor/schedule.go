package factor

import (
	"errors"
	"math/big"
	"sync"

	"github.com/nt/nt/internal/cpu"
	"github.com/nt/nt/internal/mont"
	"github.com/nt/nt/internal/task"
)

// A level is one run of p-1, then enough curves to expect a factor of some size.
// The last level goes on for ever.
type level struct {
	b1     uint64
	curves int
}

var levels = [...]level{
	{150, 8},     // 9 digits
	{500, 16},    // 12
	{2000, 32},   // 15
	{5000, 40},   // 18
	{11e3, 80},   // 20
	{50e3, 256},  // 25
	{250e3, 512}, // 30
	{1e6, 1200},  // 35
	{3e6, 2800},  // 40
	{11e6, 1e9},  // 45 and on
}

const (
	rhoSteps = 1 << 9 // enough for what trial division just missed

	// p-1 costs about a tenth of one curve, so its bound is the higher.
	pMinusOneFactor = 40

	// The products that stage two and stage one take for each unit of B1.
	productsPerB1 = 22
)

// locate returns the level of a step of the schedule, and its place there. Step 0 is
// rho; in a level, place 0 is p-1 and each of the others is a vector of curves.
func locate(step, width int) (l level, place int) {
	place = step - 1
	for _, l = range levels {
		if place <= l.curves/width {
			break
		}
		place -= 1 + l.curves/width
	}
	return l, place
}

// productCost estimates the nanoseconds of one product modulo n, in each of width lanes.
func productCost(n *big.Int, width int) float64 {
	words := float64(n.BitLen()/64 + 1)
	if width == 1 && cpu.IFMA() && words > 8 {
		return 50 + 0.15*words*words
	}
	return 12 + words*words
}

// nextSteps returns how many steps, from the given one, to run together, and their cost.
func nextSteps(step int, n *big.Int, workers int) (count int, cost float64) {
	if step == 0 {
		return 1, 4 * rhoSteps * productCost(n, 1)
	}
	width := mont.Width(n)
	l, place := locate(step, width)
	if place == 0 {
		return 1, 4 * pMinusOneFactor * float64(l.b1) * productCost(n, 1)
	}
	count, cost = 1, productsPerB1*float64(l.b1)*productCost(n, width)
	if cost > 2e5 {
		count = min(workers, l.curves/width-place+1)
	}
	return count, float64(count) * cost
}

var errFound = errors.New("found a factor")

// runSteps returns a proper factor of the odd composite n, or nil.
func runSteps(job *task.Job, n *big.Int, step, count int) (*big.Int, error) {
	if step == 0 {
		return rho(job, n, rhoSteps)
	}
	width := mont.Width(n)
	l, place := locate(step, width)
	if place == 0 {
		job.Report("p-1", 0, 0)
		return pMinusOne(job, n, pMinusOneFactor*l.b1)
	}
	job.Report("elliptic curves", int64((place-1)*width), int64(l.curves%1e9))
	var once sync.Once
	var found *big.Int
	err := job.Each(count, func(job *task.Job, _, i int) error {
		d, err := curves(job, n, int64((step+i)*width)+6, l.b1)
		if d != nil {
			once.Do(func() { found = d })
			return errFound
		}
		return err
	})
	if found != nil {
		return found, nil
	}
	return nil, err
}

// proper returns gcd(x, n) if that is a proper factor, and whether it is n.
func proper(x, n *big.Int) (d *big.Int, all bool) {
	d = new(big.Int).GCD(nil, nil, x, n)
	if all = d.Cmp(n) == 0; all || d.BitLen() == 1 {
		return nil, all
	}
	return d, false
}
