package main

import (
	"io"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts/segment"
)

type addSummary struct {
	folderSummary
	Added          int64 `json:"added"`
	Replaced       int64 `json:"replaced"`
	AlreadyAdded   int64 `json:"already_added"`
	Gone           int64 `json:"gone"`
	Deleted        int64 `json:"deleted"`
	TextBytes      int64 `json:"text_bytes"`
	CutTokens      int64 `json:"cut_tokens"`
	DroppedWords   int64 `json:"dropped_words"`
	SkippedRecords int64 `json:"skipped_records"`
	SkippedFiles   int64 `json:"skipped_files"`
}

func newAddSummary(stats segment.Stats, read input.Stats, adder *ingest.Adder, took time.Duration) *addSummary {
	return &addSummary{
		folderSummary: newFolderSummary(stats, took),
		Added:         stats.Added, Replaced: stats.Replaced, AlreadyAdded: adder.Known,
		Gone: adder.Gone, Deleted: stats.Deleted,
		TextBytes: read.TextBytes, CutTokens: stats.CutTokens, DroppedWords: stats.DroppedWords,
		SkippedRecords: read.SkippedBad, SkippedFiles: read.SkippedBinaries + read.SkippedOther,
	}
}

func (a *addCommand) report(out io.Writer, dir string, s *addSummary) error {
	did := "added " + cli.Count(s.Added, "document")
	if s.Replaced > 0 {
		did += ", replacing " + cli.Count(s.Replaced, "other") + ","
	}
	if s.Deleted > 0 {
		did += " and deleted " + humanize.Comma(s.Deleted)
	}
	return a.reportFolder(out, dir, did, &s.folderSummary, s)
}
