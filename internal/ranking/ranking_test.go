package ranking

import (
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nt/nt/internal/task"
	"github.com/nt/nt/internal/testkit"
)

func TestSpreadClusteredAndEqualNumbers(t *testing.T) {
	src := testkit.New(1)
	for _, bits := range [][2]int{{200, 199}, {200, 100}, {64, 63}, {20, 3}} { // of the bound, and of the numbers
		xs := make([]*big.Int, 3*run)
		l := New(src.Bits(bits[0]), len(xs))
		for i := range xs {
			xs[i] = src.Bits(src.IntN(bits[1]) + 1)
			l.Add(xs[i], uint32(i))
		}
		require.NoError(t, l.Sort(task.Background(), func(i, j uint32) int { return xs[i].Cmp(xs[j]) }))
		var got []*big.Int
		for e := range l.All {
			got = append(got, xs[e.Index])
		}
		require.Zero(t, slices.CompareFunc(got, slices.SortedFunc(slices.Values(xs), (*big.Int).Cmp), (*big.Int).Cmp))
	}
}
