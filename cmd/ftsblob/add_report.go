package main

import (
	"io"
	"time"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts/segment"
)

type addSummary struct {
	folderSummary
	Added          int64 `json:"added"`
	Replaced       int64 `json:"replaced"`
	AlreadyAdded   int64 `json:"already_added"`
	TextBytes      int64 `json:"text_bytes"`
	CutTokens      int64 `json:"cut_tokens"`
	DroppedWords   int64 `json:"dropped_words"`
	SkippedRecords int64 `json:"skipped_records"`
	SkippedFiles   int64 `json:"skipped_files"`
}

func newAddSummary(stats segment.Stats, read input.Stats, known int64, took time.Duration) *addSummary {
	return &addSummary{
		folderSummary: newFolderSummary(stats, took),
		Added:         stats.Added, Replaced: stats.Replaced, AlreadyAdded: known,
		TextBytes: read.TextBytes, CutTokens: stats.CutTokens, DroppedWords: stats.DroppedWords,
		SkippedRecords: read.SkippedBad, SkippedFiles: read.SkippedBinaries + read.SkippedOther,
	}
}

func (a *addCommand) report(out io.Writer, dir string, s *addSummary) error {
	did := "added " + cli.Count(s.Added, "document")
	if s.Replaced > 0 {
		did += ", replacing " + cli.Count(s.Replaced, "other") + ","
	}
	return a.reportFolder(out, dir, did, &s.folderSummary, s)
}
