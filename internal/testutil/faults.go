package testutil

import (
	"errors"
	"os"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/fault"
)

// ErrInjected is the cause of the failures of FailEachOperation.
var ErrInjected = errors.New("injected fault")

// FailEachOperation runs work with its first file operation failing, then its
// second, and so on until a try meets no failure. After each it calls check with
// the operation that failed, or "", and requires that no goroutine and no open
// file is left. It returns how often each kind of operation failed.
//
// Scratch is not the same size in every try, so a late operation may slip past its turn.
// A kind that has never failed then gets a try of its own.
func FailEachOperation(t *testing.T, work func() error, check func(op string, err error)) map[string]int {
	failures := map[string]int{}
	goroutines := runtime.NumGoroutine()
	files := OpenFiles()
	try := func(isDue func(op string) bool) (failed string) {
		var mu sync.Mutex
		restore := fault.Inject(func(op, _ string) error {
			mu.Lock()
			defer mu.Unlock()
			if failed != "" || !isDue(op) {
				return nil
			}
			failed = op
			return ErrInjected
		})
		err := work()
		restore()
		check(failed, err)
		RequireGoroutines(t, goroutines)
		if len(failures) == 0 { // the runtime opens a few of its own with the first file
			files = max(files, OpenFiles())
		}
		require.LessOrEqual(t, OpenFiles(), files, "open files after a failure of %q", failed)
		if failed != "" {
			failures[failed]++
		}
		return failed
	}
	for n := 1; try(nthOperation(n)) != ""; {
		n++
	}
	for isLeft := true; isLeft; {
		isLeft = try(func(op string) bool { return failures[op] == 0 }) != ""
	}
	return failures
}

func nthOperation(n int) func(string) bool {
	return func(string) bool {
		n--
		return n == 0
	}
}

// RequireGoroutines waits for those that are done to be gone, and requires that
// at most n are left.
func RequireGoroutines(t testing.TB, n int) {
	for tries := 0; runtime.NumGoroutine() > n && tries < 10_000; tries++ {
		time.Sleep(time.Millisecond)
	}
	require.LessOrEqual(t, runtime.NumGoroutine(), n, "goroutines are left over")
}

// OpenFiles counts those of the process, or gives zero where that cannot be told.
func OpenFiles() int {
	entries, _ := os.ReadDir("/proc/self/fd")
	return len(entries)
}

// Names lists a folder.
func Names(t testing.TB, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// ReadFile returns the contents of a file.
func ReadFile(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}
