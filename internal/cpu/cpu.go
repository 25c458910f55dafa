// Package cpu says which instruction sets the assembly may use.
//
// It follows x/sys/cpu, so GODEBUG=cpu.avx512f=off turns off all AVX-512 code
// and GODEBUG=cpu.avx512f=off,cpu.adx=off all assembly, as the purego tag does.
package cpu

import "golang.org/x/sys/cpu"

// ADX reports whether MULX, ADCX and ADOX may be used.
func ADX() bool { return assembly && cpu.X86.HasADX && cpu.X86.HasBMI2 }

// AVX2 reports whether AVX2 and FMA may be used.
func AVX2() bool { return ADX() && cpu.X86.HasAVX2 && cpu.X86.HasFMA }

// CLMUL reports whether the carry-less multiplier may be used.
func CLMUL() bool { return AVX2() && cpu.X86.HasPCLMULQDQ }

// AVX512 reports whether AVX-512 F, DQ, BW and VL may be used.
func AVX512() bool {
	return AVX2() && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VL
}

// IFMA reports whether the 52-bit vector multiplier may be used.
func IFMA() bool { return AVX512() && cpu.X86.HasAVX512IFMA }

// Kernel names the best arithmetic that this process can run.
func Kernel() string {
	switch {
	case IFMA():
		return "ifma"
	case ADX():
		return "adx"
	}
	return "portable"
}
