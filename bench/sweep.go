package main

import (
	"fmt"
	"math/big"
	"time"

	"github.com/nt/nt/internal/cpu"
	"github.com/nt/nt/internal/testkit"
)

// runSweep prints math/big's time over nt's for Exp at every length in words up to
// 16,384 bits, with the worst of each column at the foot.
func runSweep() {
	type shape struct {
		exponent int // in bits
		even     int // n's trailing zeros, in halves of its length; -1 for one
	}
	shapes := []shape{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {6, 0}, {17, 0}, {64, 0}, {65, 0}, {256, 0},
		{4, -1}, {8, -1}, {17, -1}, {256, -1}, {8, 1}, {256, 1}, {8, 2}, {256, 2}}
	fmt.Printf("Kernel %s. A column is the exponent's bits, and how even the modulus is.\n\n| bits |", cpu.Kernel())
	worst, rule := make([]float64, len(shapes)), "\n|--:|"
	for i, s := range shapes {
		fmt.Printf(" %d%s |", s.exponent, map[int]string{-1: ", 2m", 1: ", half", 2: ", 2^k"}[s.even])
		worst[i], rule = 1e9, rule+"--:|"
	}
	fmt.Println(rule)
	for bits := 64; bits <= 16384; bits += 64 {
		fmt.Printf("| %d |", bits)
		for i, s := range shapes {
			twos := max(min(s.even*bits/2, bits-1), -s.even)
			ratio := measure(row{name: "sweep", make: func() ([]input, []contender) {
				return generate(5, func(src testkit.Source) input {
					n := new(big.Int).Lsh(src.Odd(bits-twos), uint(twos))
					return input{n, src.Below(n), src.Bits(s.exponent)}
				}), []contender{ourExp(), native(mathBig, func(in input) *big.Int { return new(big.Int).Exp(in[1], in[2], in[0]) }, single)}
			}}, 15*time.Millisecond).Ratios[mathBig]
			worst[i] = min(worst[i], ratio)
			fmt.Printf(" %s |", digits(ratio))
		}
		fmt.Println()
	}
	fmt.Print("| worst |")
	for _, w := range worst {
		fmt.Printf(" **%s** |", digits(w))
	}
	fmt.Println()
}
