//go:build !purego

package cpu

// Go itself needs NEON on arm64, and the kernels use nothing newer than ARMv8.0.
func detect() Level { return NEON }
