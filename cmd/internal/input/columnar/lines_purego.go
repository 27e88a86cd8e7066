//go:build !amd64 || purego

package columnar

func (*cutter) strides() bool { return false }
