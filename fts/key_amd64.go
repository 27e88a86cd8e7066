//go:build !purego

package fts

import (
	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/token"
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
