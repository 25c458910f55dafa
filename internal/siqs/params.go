package siqs

import "math"

// MaxBits is the longest number for the sieve, about 105 digits.
const MaxBits = 350

// params are the settings for one size of n.
type params struct {
	bits   float64
	primes float64 // in the factor base
	length float64 // of the interval, in kilobytes
	large  float64 // the bound on the large prime, over the largest in the base
	skip   float64 // how many vectors of small primes are not sieved
	slack  float64 // the bits that those are expected to give a relation
	millis float64 // the time on one core, for planning
}

// table is interpolated between its rows. BenchmarkParameters varies each setting
// around them, to set them again.
var table = [...]params{
	{64, 64, 4, 10, 1, 10, 0.15},
	{100, 160, 8, 30, 1, 12, 0.8},
	{133, 550, 16, 50, 1, 12, 7},
	{166, 1600, 32, 70, 2, 16, 70},
	{200, 4500, 32, 90, 2, 18, 900},
	{233, 13000, 64, 100, 2, 19, 11e3},
	{266, 36000, 128, 110, 2, 20, 150e3},
	{300, 80000, 256, 120, 2, 21, 2500e3},
	{MaxBits, 160000, 384, 130, 2, 22, 200000e3},
}

func paramsFor(bits int) params {
	i := 1
	for i < len(table)-1 && table[i].bits < float64(bits) {
		i++
	}
	a, b := table[i-1], table[i]
	t := (float64(bits) - a.bits) / (b.bits - a.bits)
	mix := func(x, y float64) float64 { return x * math.Pow(y/x, t) }
	return params{float64(bits), mix(a.primes, b.primes), mix(a.length, b.length), mix(a.large, b.large),
		mix(a.skip, b.skip), mix(a.slack, b.slack), mix(a.millis, b.millis)}
}

// Cost estimates the nanoseconds that a number of that many bits takes on one core.
func Cost(bits int) float64 {
	if bits > MaxBits {
		return math.Inf(1)
	}
	return paramsFor(bits).millis * 1e6
}
