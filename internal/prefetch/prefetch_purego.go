//go:build !amd64 || purego

package prefetch

// Each does nothing here.
func Each[T any](_ []T, _ []uint32) {}
