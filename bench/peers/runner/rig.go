package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/bench/peers/internal/machine"
)

// The rows of the comparison.
const (
	buildRow     = "build"
	positionsRow = "positions"
	weightsRow   = "weights"
	coresRow     = "cores"
	unicodeRow   = "unicode"
	udhrRow      = "udhr"
	mergeRow     = "merge"
	searchRow    = "search"
	queriesRow   = "queries"
	storeRow     = "store"
)

var rowsForRivalsAlone = []string{buildRow, positionsRow, weightsRow, queriesRow, storeRow}

// A rig holds what the contests of one measurement share.
type rig struct {
	options
	results  results
	work     string // a folder that goes when the measurement ends
	programs map[string]program
}

// measure runs the chosen rows. After an error it still returns the contests that were finished.
func measure(ctx context.Context, opts options) (results, error) {
	if err := errors.Join(os.MkdirAll(opts.cache, 0o755), os.MkdirAll(opts.corporaDir, 0o755)); err != nil {
		return results{}, err
	}
	work, err := os.MkdirTemp(opts.cache, "work-")
	if err != nil {
		return results{}, err
	}
	defer os.RemoveAll(work)

	r := &rig{options: opts, work: work, programs: map[string]program{}, results: results{
		Date:      time.Now().Format(time.DateOnly),
		Machine:   machine.Describe(),
		MemoryMiB: opts.memoryMiB,
		Versions:  map[string]string{ours: ourVersion(ctx)},
	}}
	rows := map[string]func(context.Context) error{
		buildRow: r.measureBuild, positionsRow: r.measurePositions, unicodeRow: r.measureUnicode,
		udhrRow: r.measureUDHR, mergeRow: r.measureMerge, searchRow: r.measureSearch,
		queriesRow: r.measureQueries, storeRow: r.measureStore, coresRow: r.measureCores, weightsRow: r.measureWeights,
	}
	for _, row := range opts.rows {
		if !slices.Contains(rowsForRivalsAlone, row) && len(opts.formats) == 0 {
			continue // the other rows say nothing without us
		}
		if err := rows[row](ctx); err != nil {
			return r.results, fmt.Errorf("%s row: %w", row, err)
		}
	}
	return r.results, nil
}
