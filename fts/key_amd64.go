//go:build !purego

package fts

import (
	"unsafe"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/token"
)

// The assembly takes the offsets of key and vocabulary from the compiler. The build
// fails here if anything else that it assumes has changed.
var (
	_ [32]byte                        = [unsafe.Sizeof(term{})]byte{}
	_ [4]byte                         = [unsafe.Sizeof(token.Span{})]byte{}
	_ [0]byte                         = [unsafe.Offsetof(token.Span{}.Start)]byte{}
	_ [2]byte                         = [unsafe.Offsetof(token.Span{}.End)]byte{}
	_ [16]byte                        = [headBytes]byte{}
	_ [16]byte                        = [unsafe.Sizeof(headMasks[0])]byte{}
	_ [token.Padding - headBytes]byte // a head can be loaded from the last token

	// The widths of the fields that it loads and stores.
	_           = [...]uint64{key{}.low, key{}.high}
	_           = [...]uint32{key{}.shape, key{}.hash, key{}.guess}
	_           = [...][]uint64{vocabulary{}.hot, vocabulary{}.slots}
	_ [2]uint64 = vocabulary{}.seeds
)

func fillKeys(v *vocabulary, keys []key, text []byte, spans []token.Span, columnBits uint32) {
	if cpu.Best == cpu.Portable {
		fillKeysPortable(v, keys, text, spans, columnBits)
		return
	}
	fillKeysBMI2(v, &keys[0], &text[0], &spans[0], len(spans), columnBits)
}

//go:noescape
func fillKeysBMI2(v *vocabulary, keys *key, text *byte, spans *token.Span, n int, columnBits uint32)
