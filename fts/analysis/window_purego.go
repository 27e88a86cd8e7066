//go:build !(amd64 || arm64) || purego

package analysis

import "github.com/ftsblob/ftsblob/internal/cpu"

func findEdges(_ cpu.Level, w *window, strides int, _ *byte) (edges int, allASCII bool) {
	return findEdgesPortable(w, strides)
}
