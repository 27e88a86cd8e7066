//go:build !unix

package testutil

import "testing"

// AtPageEdge returns n zeroed values. Only Unix puts a guard page behind them.
func AtPageEdge[T any](_ testing.TB, n int) []T { return make([]T, n) }
