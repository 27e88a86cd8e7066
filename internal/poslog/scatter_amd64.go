//go:build !purego

package poslog

// scatter checks no bounds.
//
//go:noescape
func scatter(positions, terms, slots []uint32, first uint32)
