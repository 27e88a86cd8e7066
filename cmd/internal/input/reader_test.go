package input

import (
	"context"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWhereNamesTheFirstLineOfARecord(t *testing.T) {
	assert.Equal(t, []string{`"a.csv", line 2`, `"a.csv", line 3`, `"a.csv", line 5`}, readFile(t, Options{}, "a.csv", cleanCSV).places)
	assert.Equal(t, []string{"standard input, line 2", "standard input, line 5"},
		readFile(t, Options{}, stdinPath, "[\r{\"a\":\r\"x\"},\r\r{}]").places)
}

func TestProgressCountsRawBytes(t *testing.T) {
	packed := gzipped(cleanLines)
	file, pipe := readFile(t, Options{}, "a.gz", packed), readFile(t, Options{}, stdinPath, packed)
	assert.Equal(t, [2]int{len(packed), len(packed)}, [2]int{int(file.read), int(file.total)})
	assert.Equal(t, [2]int{len(packed), 0}, [2]int{int(pipe.read), int(pipe.total)})
}

func TestCancelEndsABlockedRead(t *testing.T) {
	pipes := map[string]func() (io.ReadCloser, io.WriteCloser){
		"reader": func() (io.ReadCloser, io.WriteCloser) { return io.Pipe() },
		"file": func() (io.ReadCloser, io.WriteCloser) {
			r, w, err := os.Pipe()
			require.NoError(t, err)
			return r, w
		},
	}
	text := strings.Repeat("line\n", 100_000)
	for name, newPipe := range pipes {
		for _, data := range []string{"", text, gzipped(text)} {
			stdin, writer := newPipe()
			ctx, cancel := context.WithCancel(t.Context())
			go func() {
				_, _ = io.WriteString(writer, data) // and the pipe stays open
				cancel()
			}()
			r, err := Open(ctx, []string{stdinPath}, Options{Stdin: stdin, Threads: 2})
			for err == nil {
				_, err = r.Next()
			}
			assert.ErrorIs(t, err, context.Canceled, name)
			if r != nil {
				assert.NoError(t, r.Close())
			}
			assert.NoError(t, writer.Close())
			assert.NoError(t, stdin.Close())
		}
	}
}

// A bubble fails the test if one of its goroutines is left blocked.
func TestCloseLeavesNoGoroutine(t *testing.T) {
	packed := strings.Repeat(gzipped(strings.Repeat("line\n", 200_000)), 20)
	inFolder(t, map[string]string{"a.gz": packed, "b.gz": packed})
	synctest.Test(t, func(t *testing.T) {
		r, err := Open(context.Background(), []string{"a.gz", "b.gz"}, Options{Threads: 2})
		require.NoError(t, err)
		synctest.Wait()
		require.NoError(t, r.Close())
		require.NoError(t, r.Close())
		_, err = r.Next()
		assert.ErrorIs(t, err, fs.ErrClosed)
	})
}

func TestNoAllocationPerRecord(t *testing.T) {
	_, rows, _ := strings.Cut(cleanCSV, "\n")
	files := map[string]string{
		"a.txt":   strings.Repeat(cleanLines, 10_000),
		"a.jsonl": strings.Repeat(cleanJSON+`{"id":"d","body":["x","y"]}`, 10_000),
		"a.csv":   cleanCSV + strings.Repeat(rows, 10_000),
	}
	inFolder(t, files)
	for name := range files {
		r := must(Open(t.Context(), []string{name}, Options{}))
		allocations := testing.AllocsPerRun(10, func() {
			for range 2000 {
				must(r.Next())
			}
		})
		assert.Zero(t, allocations, name)
		assert.NoError(t, r.Close())
	}
}

func TestALongLineLeavesNoGarbage(t *testing.T) {
	const size = 32 << 20
	var before, after runtime.MemStats
	line := io.LimitReader(&endless{text: strings.Repeat("word ", 10_000)}, size)
	runtime.ReadMemStats(&before)
	r := must(Open(t.Context(), []string{stdinPath}, Options{Stdin: line}))
	defer r.Close()
	assert.Equal(t, size, len(must(r.Next()).Cells[0]))
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(size/8))
}
