package run

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/ftsblob/ftsblob/internal/scratch"
)

// Set holds the runs of one build or merge in one scratch file.
type Set struct {
	file   *scratch.File
	extent int
	memory int64

	mu   sync.Mutex
	runs []run
}

const (
	// A run has one more chain if it has positions.
	chainsPerRun       = 2
	readerBytes        = 8 << 10 // besides an extent for each chain
	minFanIn, maxFanIn = 2, 1024
)

// NewSet returns a set whose runs can be merged within memory bytes.
func NewSet(folder scratch.Folder, memory int64) *Set {
	// Shorter reads cost far less than another level.
	extent := scratch.ExtentBytes(memory / (chainsPerRun * maxFanIn))
	return &Set{file: folder.NewFile(extent), extent: extent, memory: memory}
}

// SetMemory changes the memory for merging the runs.
func (s *Set) SetMemory(memory int64) { s.memory = memory }

// fanIn returns how many runs can be read at once.
func (s *Set) fanIn() int {
	chains := chainsPerRun
	if slices.ContainsFunc(s.runs, func(r run) bool { return len(r.withPositions) > 0 }) {
		chains++
	}
	perRun := int64(chains*s.extent + readerBytes)
	// Half is left for the readers of one level to be garbage in the next.
	return int(min(max(s.memory/2/perRun, minFanIn), maxFanIn))
}

// Seal adds a run, and returns its size. It is safe for concurrent use.
func (s *Set) Seal(ctx context.Context, source Source, columns []int) (bytes int64, err error) {
	r, err := seal(ctx, s.file, source, columns)
	if err != nil {
		return 0, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.runs = append(s.runs, r)
	return r.bytes(), nil
}

// Len returns the number of runs.
func (s *Set) Len() int { return len(s.runs) }

// Sources opens each run. Reduce must come first.
func (s *Set) Sources() []Source { return s.open(s.runs) }

// Reduce joins the oldest runs into longer ones while there are too many to read
// at once, and tells progress, if set.
func (s *Set) Reduce(ctx context.Context, columns []int, logger *slog.Logger, progress func(done, total int)) error {
	fanIn := s.fanIn()
	excess := len(s.runs) - fanIn
	for len(s.runs) > fanIn {
		start := time.Now()
		n := min(fanIn, len(s.runs)-fanIn+1)
		r, err := seal(ctx, s.file, Merge(s.open(s.runs[:n])), columns)
		if err != nil {
			return err
		}
		s.runs = append(s.runs[n:], r)
		logger.Info("merged runs", "reason", "too many to read at once", "runs", n,
			"first_doc", r.firstDoc, "last_doc", r.lastDoc, "bytes", r.bytes(), "time", time.Since(start))
		if progress != nil {
			progress(excess-(len(s.runs)-fanIn), excess)
		}
	}
	return nil
}

func (s *Set) open(runs []run) []Source {
	sources := make([]Source, len(runs))
	for i, r := range runs {
		sources[i] = r.open(s.file)
	}
	return sources
}

// Close removes the scratch file.
func (s *Set) Close() { s.file.Close() }
