package testutil

import (
	"runtime"
	"testing"
	"time"
)

// CollectUntil runs the garbage collector until cleanups have made done true.
func CollectUntil(t testing.TB, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no cleanup ran")
		}
		runtime.GC()
	}
}
