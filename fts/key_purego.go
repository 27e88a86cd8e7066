//go:build !amd64 || purego

package fts

import "github.com/ftsblob/ftsblob/internal/token"

func fillKeys(v *vocabulary, keys []key, text []byte, spans []token.Span, columnBits uint32) {
	fillKeysPortable(v, keys, text, spans, columnBits)
}
