// Package ranking sorts millions of long numbers by their top words, without holding
// the numbers, and never works for long between looks at the job.
package ranking

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/nt/nt/internal/task"
)

// An Entry stands for the number with that Index. Top is its leading 64 bits, on the
// scale of the list's bound.
type Entry struct {
	Top   uint64
	Index uint32
}

// A List holds entries in buckets, by the first bits of Top.
type List struct {
	bits     int // of the bound
	expected int // in a bucket
	shift    uint
	buckets  [][]Entry
	scratch  big.Int
}

// run is the most entries that are sorted unbroken, and about as many as a bucket gets.
const run = 1 << 13

// New returns a list for about count numbers below bound.
func New(bound *big.Int, count int) *List {
	l := &List{bits: bound.BitLen(), shift: 64, expected: count}
	for l.expected > run/2 {
		l.shift, l.expected = l.shift-1, l.expected/2
	}
	l.buckets = make([][]Entry, 1<<(64-l.shift))
	if l.shift < 64 { // the buckets above the bound stay empty
		l.expected = int(1.05 * float64(l.expected) * 0x1p64 / float64(l.Top(bound)))
	}
	return l
}

// Top returns the Top that x would have.
func (l *List) Top(x *big.Int) uint64 {
	if l.bits <= 64 {
		return x.Uint64() << (64 - l.bits)
	}
	return l.scratch.Rsh(x, uint(l.bits-64)).Uint64()
}

// Add enters x.
func (l *List) Add(x *big.Int, index uint32) {
	top := l.Top(x)
	b := &l.buckets[top>>l.shift]
	if *b == nil {
		*b = make([]Entry, 0, l.expected)
	}
	*b = append(*b, Entry{top, index})
}

// Sort puts the entries in order. It asks tie about those with the same Top.
func (l *List) Sort(job *task.Job, tie func(i, j uint32) int) error {
	for _, b := range l.buckets {
		err := sortRuns(job, b, func(x, y Entry) int {
			if x.Top != y.Top {
				return cmp.Compare(x.Top, y.Top)
			}
			return tie(x.Index, y.Index)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// All yields the entries.
func (l *List) All(yield func(Entry) bool) {
	for _, b := range l.buckets {
		for _, e := range b {
			if !yield(e) {
				return
			}
		}
	}
}

// Last returns the last entry, or the zero one.
func (l *List) Last() Entry {
	for _, b := range slices.Backward(l.buckets) {
		if len(b) > 0 {
			return b[len(b)-1]
		}
	}
	return Entry{}
}

// sortRuns cuts s into short runs, as quicksort does. Numbers that cluster may all be in one bucket.
func sortRuns(job *task.Job, s []Entry, compare func(x, y Entry) int) error {
	for len(s) > run {
		pivot, lo, hi := s[rand.IntN(len(s))], 0, len(s)-1
		for lo <= hi {
			if err := job.Err(); err != nil {
				return err
			}
			switch {
			case compare(s[lo], pivot) < 0:
				lo++
			case compare(s[hi], pivot) > 0:
				hi--
			default:
				s[lo], s[hi] = s[hi], s[lo]
				lo, hi = lo+1, hi-1
			}
		}
		if err := sortRuns(job, s[:hi+1], compare); err != nil {
			return err
		}
		s = s[lo:]
	}
	slices.SortFunc(s, compare)
	return job.Err()
}
