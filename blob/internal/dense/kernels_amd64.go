//go:build !purego

package dense

import "github.com/ftsblob/ftsblob/internal/cpu"

// Each function here does as much of its job as it can in whole vectors, maybe none, and
// returns how much. The plain Go in alphabet.go does the rest.

// skipKnown returns how many bytes text starts with that are marked in has, or fewer.
func skipKnown(has *[byteValues]byte, text []byte) (known int) {
	if cpu.Best == cpu.Portable || len(text) < vectorBytes {
		return 0
	}
	return skipKnownAVX2(has, &text[0], len(text)/vectorBytes*vectorBytes)
}

// packSome turns bytes into symbols. It may write a word past their end.
func packSome(out, text []byte, steps []step, width uint) (symbols int) {
	if symbols = wholeVectors(len(text), width); symbols > 0 {
		_ = out[symbols/8*int(width)+wordBytes-1] // the kernel checks no bounds
		packAVX2(&out[0], &text[0], symbols, &steps[0], len(steps), width)
	}
	return symbols
}

// unpackSome fills text from symbols. It may read a word past their end.
func unpackSome(text, packed []byte, steps []step, width uint) (symbols int) {
	if symbols = wholeVectors(len(text), width); symbols > 0 {
		_ = packed[symbols/8*int(width)+wordBytes-1]
		unpackAVX2(&text[0], &packed[0], symbols, &steps[0], len(steps), width)
	}
	return symbols
}

func wholeVectors(symbols int, width uint) int {
	if cpu.Best == cpu.Portable || width == maxSymbolWidth {
		return 0
	}
	return symbols / vectorBytes * vectorBytes
}

//go:noescape
func skipKnownAVX2(has *[byteValues]byte, text *byte, n int) int

//go:noescape
func packAVX2(out, text *byte, n int, steps *step, stepCount int, width uint)

//go:noescape
func unpackAVX2(text, packed *byte, n int, steps *step, stepCount int, width uint)
