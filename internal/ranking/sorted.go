package ranking

import (
	"iter"
	"math/big"

	"github.com/nt/nt/internal/task"
)

// Bytes returns what Sorted's result takes for each number: a pointer, a big.Int and its words.
func Bytes(bound *big.Int) int64 { return 40 + 8*int64((bound.BitLen()+63)/64) }

// Sorted returns copies of the count numbers below bound that xs lends, in order.
func Sorted(job *task.Job, bound *big.Int, count int, xs iter.Seq[*big.Int]) ([]*big.Int, error) {
	const block = 1 << 10 // numbers to an allocation
	var blocks [][]big.Int
	var words []big.Word
	at := func(i uint32) *big.Int { return &blocks[i/block][i%block] }
	list, size, i := New(bound, count), len(bound.Bits()), 0
	for x := range xs {
		if err := job.Err(); err != nil {
			return nil, err
		}
		if i%block == 0 {
			job.Report("roots", int64(i), int64(count))
			blocks, words = append(blocks, make([]big.Int, min(count-i, block))), make([]big.Word, min(count-i, block)*size)
		}
		list.Add(at(uint32(i)).SetBits(append(words[i%block*size:][:0:size], x.Bits()...)), uint32(i))
		i++
	}
	if err := list.Sort(job, func(i, j uint32) int { return at(i).Cmp(at(j)) }); err != nil {
		return nil, err
	}
	sorted := make([]*big.Int, 0, count)
	for e := range list.All {
		sorted = append(sorted, at(e.Index))
	}
	return sorted, nil
}
