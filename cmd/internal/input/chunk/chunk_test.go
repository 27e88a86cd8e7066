package chunk

import (
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSizesFitTheirMemory(t *testing.T) {
	for _, memory := range []int64{3 << 19, 6 << 20, 24 << 20, 1 << 30} {
		for _, threads := range []int{1, 2, 8, 32, 256} {
			s := SizesFor(threads, memory)
			assert.Equal(t, memory, int64(s.Chunks*s.ownBytes())+s.Shared)
			assert.GreaterOrEqual(t, s.Shared, memory/sharedPart)
			assert.LessOrEqual(t, s.Readers, threads)
		}
	}
	assert.Greater(t, SizesFor(32, 24<<20).Chunks, 32, "the default budget has one for each thread")
}

// meter adds up the buffers of the chunks that have been parsed and are not released.
type meter struct {
	sync.Mutex
	now, peak, largest int
}

func (m *meter) add(bytes int) {
	m.Lock()
	defer m.Unlock()
	m.now += bytes
	m.peak = max(m.peak, m.now)
	m.largest = max(m.largest, bytes)
}

func TestChunksHaveEveryLineOnceAndKeepToTheirMemory(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		text := "\n"
		for range 100 {
			text += strings.Repeat("x", random.IntN(1<<random.IntN(12))) + "\n"
		}
		pool := NewPool[int](Sizes{Range: 1 + random.IntN(200), Chunks: 1 + random.IntN(32), Readers: random.IntN(8), Shared: random.Int64N(4000)})
		var held meter
		s := pool.Read(Job[int]{File: strings.NewReader(text), From: 1, To: int64(len(text)), LongestLine: len(text), Parse: func(c *Chunk[int]) {
			c.Parsed = cap(c.buffer)
			held.add(c.Parsed)
		}})
		got := "\n"
		var users sync.WaitGroup
		for c := s.First(); c != nil; c = s.First() {
			s.Take()
			if len(c.Text) == 0 {
				c.Release()
				continue
			}
			require.EqualValues(t, len(got), c.Start, "seed %d", seed)
			got += string(c.Text)
			users.Go(func() {
				held.add(-c.Parsed)
				c.Release()
			})
		}
		users.Wait()
		s.Stop()
		pool.Close()
		require.Equal(t, text, got, "seed %d", seed)
		if pool.Chunks > 1 {
			require.LessOrEqual(t, held.peak, pool.Chunks*pool.ownBytes()+int(pool.Shared)+pool.longest/2+held.largest, "seed %d", seed)
			require.Equal(t, pool.Shared+int64(pool.longest/2), pool.shared)
			require.False(t, pool.overdrawn)
		}
	}
}

// failingFile cannot be read from an offset on.
type failingFile struct {
	text string
	from int64
}

func (f failingFile) ReadAt(into []byte, offset int64) (int, error) {
	n, err := strings.NewReader(f.text[:f.from]).ReadAt(into, offset)
	if errors.Is(err, io.EOF) {
		err = errors.New("bad sector")
	}
	return n, err
}

func TestLinesThatCannotBeHadAreLeftOut(t *testing.T) {
	text := "\none\n" + strings.Repeat("long", 100) + "\ntwo\nthree\nfour"
	for file, want := range map[io.ReaderAt]string{
		strings.NewReader(text):                 "one\ntwo\nthree\n",
		failingFile{text, int64(len(text) - 6)}: "one\ntwo\n",
	} {
		pool := NewPool[int](Sizes{Range: 8, Chunks: 3, Readers: 2})
		s := pool.Read(Job[int]{File: file, From: 1, To: int64(len(text)), LongestLine: 20, Parse: func(*Chunk[int]) {}})
		got := ""
		for c := s.First(); c != nil; c = s.First() {
			s.Take()
			got += string(c.Text)
			c.Release()
		}
		s.Stop()
		pool.Close()
		assert.Equal(t, want, got)
	}
}

func TestStopEndsReadersThatWaitForMemory(t *testing.T) {
	text := strings.Repeat("\n"+strings.Repeat("x", 100), 50)
	pool := NewPool[int](Sizes{Range: 8, Chunks: 64, Readers: 4})
	defer pool.Close()
	s := pool.Read(Job[int]{File: strings.NewReader(text), From: 1, To: int64(len(text)), LongestLine: len(text), Parse: func(*Chunk[int]) {}})
	require.Len(t, s.First().Text, 101)
	s.Stop()
	assert.Len(t, pool.idle, pool.made)
	assert.False(t, pool.overdrawn)
}
