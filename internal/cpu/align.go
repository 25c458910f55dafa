package cpu

import "unsafe"

// Aligned returns n zeros that start on a 64-byte boundary, so that no vector
// load straddles two cache lines. Kernels need it for speed only.
func Aligned[T ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~uint | ~uint64 | ~float64](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	s := make([]T, n+64/size)
	skip := int(-uintptr(unsafe.Pointer(&s[0]))&63) / size
	return s[skip : skip+n : skip+n]
}
