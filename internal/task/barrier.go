package task

import (
	"runtime"
	"sync/atomic"
)

// A Barrier holds the workers of one Run until they have all come to it. It spins, for
// steps so short that waking a sleeping thread would take as long.
type Barrier struct {
	workers uint64
	arrived atomic.Uint64
}

// NewBarrier returns one for that many workers.
func NewBarrier(workers int) *Barrier { return &Barrier{workers: uint64(workers)} }

// Wait reports whether the others have come; if not, the job has ended.
func (b *Barrier) Wait(job *Job) bool {
	all := (b.arrived.Add(1) + b.workers - 1) / b.workers * b.workers
	for spins := 1; b.arrived.Load() < all && job.Err() == nil; spins++ {
		if spins%4096 == 0 {
			runtime.Gosched()
		}
	}
	return job.Err() == nil
}
