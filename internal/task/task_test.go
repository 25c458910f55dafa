package task

import (
	"errors"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEachVisitsEveryIndexOnce(t *testing.T) {
	for _, workers := range []int{1, 4} {
		visits := make([]atomic.Int32, 100)
		require.NoError(t, New(t.Context(), workers, nil).Each(len(visits), func(_ *Job, _, i int) error {
			visits[i].Add(1)
			return nil
		}))
		for i := range visits {
			require.EqualValues(t, 1, visits[i].Load())
		}
	}
}

func TestFirstErrorStopsTheOthers(t *testing.T) {
	failure := errors.New("failure")
	err := New(t.Context(), 3, nil).Run(func(sub *Job, worker int) error {
		if worker == 1 {
			return failure
		}
		for sub.Err() == nil {
			runtime.Gosched()
		}
		return sub.Err()
	})
	require.ErrorIs(t, err, failure)
}

func TestReportsAreThrottled(t *testing.T) {
	calls := 0
	job := New(t.Context(), 1, func(string, int64, int64) { calls++ })
	for i := range int64(10000) {
		job.Report("stage", i, 0)
	}
	require.Positive(t, calls)
	require.Less(t, calls, 1000)
}
