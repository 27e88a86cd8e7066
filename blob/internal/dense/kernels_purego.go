//go:build !amd64 || purego

package dense

func skipKnown(*[byteValues]byte, []byte) (known int) { return 0 }

func packSome([]byte, []byte, []step, uint) (symbols int) { return 0 }

func unpackSome([]byte, []byte, []step, uint) (symbols int) { return 0 }
