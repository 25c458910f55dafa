package gf

// Where one method gives way to the next, in coefficients. BenchmarkThresholds times
// the methods side by side, to set these again.
const (
	minWordTransform = 40
	minLongTransform = 16

	minWordHalfGCD  = 200
	minOtherHalfGCD = 120

	// minNewton is the shortest quotient, and divisor, for division by a reciprocal,
	// in units of the shortest transform.
	minNewton = 3
)
