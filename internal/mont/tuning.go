package mont

// Where one method gives way to the next. BenchmarkKernels and
// BenchmarkShortExponents time the methods side by side, to set these again.
const (
	minIFMABits = 513

	// maxIFMABits keeps the 4 * digits terms of a lane's sum below 2^64.
	maxIFMABits = 52 * 1000

	// maxLaneBits is where eight operands at once fall out of the caches.
	maxLaneBits = 52*160 - laneSpareBits

	// maxPairedBits is the longest at which one vector's product leaves the multiplier
	// idle, so that two vectors are best run in step.
	maxPairedBits = 52*7 - laneSpareBits

	// minKaratsubaWords is where math/big's product beats the rows.
	minKaratsubaWords = 160

	// Past these, math/big's product and division beat Montgomery's quadratic reduction.
	maxADXWords      = 640
	maxPortableWords = 8

	// maxPlainExpBits is the longest exponent that cannot repay a ring's set-up.
	maxPlainExpBits = 3
)
