package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

type buildSummary struct {
	summary
	TextBytes            int64                 `json:"text_bytes"`
	SpilledBytes         int64                 `json:"spilled_bytes"`
	MergedPartitions     int                   `json:"merged_partitions"`
	Runs                 int                   `json:"runs"`
	CutTokens            int64                 `json:"cut_tokens"`
	DroppedWords         int64                 `json:"dropped_words"`
	CappedTokens         int64                 `json:"capped_tokens"`
	CappedDistinctTokens int64                 `json:"capped_distinct_tokens"`
	DroppedTerms         int64                 `json:"dropped_terms"`
	SkippedRecords       int64                 `json:"skipped_records"`
	SkippedFiles         int64                 `json:"skipped_files"`
	Phases               map[fts.Phase]float64 `json:"phases"`
}

func newBuildSummary(format blob.Format, stats fts.Stats, read input.Stats, took time.Duration) *buildSummary {
	s := &buildSummary{
		summary:   summary{Format: format, Documents: stats.Documents, Bytes: stats.Bytes, Seconds: took.Seconds()},
		TextBytes: read.TextBytes, SpilledBytes: stats.SpilledBytes, MergedPartitions: stats.MergedPartitions, Runs: stats.Runs,
		CutTokens: stats.CutTokens, DroppedWords: stats.DroppedWords, DroppedTerms: stats.DroppedTerms,
		CappedTokens: stats.CappedTokens, CappedDistinctTokens: stats.CappedDistinctTokens,
		SkippedRecords: read.SkippedBad, SkippedFiles: read.SkippedBinaries + read.SkippedOther,
		Phases: map[fts.Phase]float64{
			fts.PhaseAdd: stats.Times.Add.Seconds(), fts.PhaseSort: stats.Times.Sort.Seconds(), fts.PhaseMerge: stats.Times.Merge.Seconds(),
			fts.PhaseWrite: stats.Times.Write.Seconds(), fts.PhaseSync: stats.Times.Sync.Seconds(),
		},
	}
	for _, c := range stats.Columns {
		s.addColumn(c.Name, c.ColumnStats)
	}
	return s
}

// explain says what the build chose, and what it left out.
func (b *buildCommand) explain(stats fts.Stats, read input.Stats, columns []string) {
	if len(b.input.Columns) == 0 && !slices.Equal(columns, []string{input.BodyColumn}) {
		b.console.Say("indexed the columns %s", spellColumns(columns))
	}
	tellOmissions(&b.console, stats, read)
}

func spellColumns(names []string) string {
	const mostNames = 30
	if len(names) > mostNames {
		return fmt.Sprintf("%q and %d more", names[:mostNames], len(names)-mostNames)
	}
	return fmt.Sprintf("%q", names)
}

func tellOmissions(console *cli.Console, stats fts.Stats, read input.Stats) {
	warn := func(format string, args ...any) { console.Warn(fmt.Sprintf(format, args...)) }
	for _, omission := range []struct {
		count         int64
		tell          func(string, ...any)
		thing, format string
	}{
		{read.SkippedBinaries, console.Say, "binary file", "skipped %s"},
		{read.SkippedVCS, console.Say, "version-control folder", "skipped %s"},
		{read.SkippedOther, console.Say, "other file", "skipped %s, such as markers, broken links and devices"},
		{read.SkippedBad, warn, "broken record", "skipped %s"},
		{stats.DroppedWords, warn, "word", "the ascii analyzer dropped %s with letters outside ASCII; --analyzer unicode keeps them"},
		{stats.CutTokens, warn, "token", fmt.Sprintf("cut %%s to %d bytes", analysis.MaxTokenBytes)},
		{stats.CappedTokens, console.Say, "token", "--max-tokens left out %s"},
		{stats.CappedDistinctTokens, console.Say, "token", "--max-distinct-tokens left out %s"},
		{stats.DroppedTerms, console.Say, "term", "--max-doc-share dropped %s"},
	} {
		if omission.count > 0 {
			omission.tell(omission.format, cli.Count(omission.count, omission.thing))
		}
	}
}
