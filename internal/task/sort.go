package task

import (
	"math/rand/v2"
	"slices"
)

// Sort is slices.SortFunc that stops with the job. It cuts s, as quicksort does, into
// runs that are short enough to sort unbroken.
func Sort[T any](j *Job, s []T, cmp func(a, b T) int) error {
	const run = 1 << 12
	for rng := rand.New(rand.NewPCG(uint64(len(s)), 0)); len(s) > run; {
		pivot, lo, hi := s[rng.IntN(len(s))], 0, len(s)-1
		for lo <= hi {
			if (hi-lo)%run < 2 && j.Err() != nil {
				return j.Err()
			}
			switch {
			case cmp(s[lo], pivot) < 0:
				lo++
			case cmp(s[hi], pivot) > 0:
				hi--
			default:
				s[lo], s[hi] = s[hi], s[lo]
				lo, hi = lo+1, hi-1
			}
		}
		if err := Sort(j, s[:hi+1], cmp); err != nil {
			return err
		}
		s = s[lo:]
	}
	slices.SortFunc(s, cmp)
	return j.Err()
}
