// Package testutil holds what the tests of several packages share: seeded random
// numbers, outside data, guard pages for kernels, and [FailEachOperation], which
// fails each file operation of some work in turn.
package testutil

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

// Rand returns a generator whose output depends on seed alone.
func Rand(seed int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(seed), 0))
}

// External returns a path in the folder of outside test data, which the
// variable FTSBLOB_EXTERNAL names. It skips the test when that is unset.
func External(t testing.TB, elem ...string) string {
	root := os.Getenv("FTSBLOB_EXTERNAL")
	if root == "" {
		t.Skip("FTSBLOB_EXTERNAL is not set, so the outside test data is not available")
	}
	return filepath.Join(append([]string{root}, elem...)...)
}
