package main

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/inspect"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// folderSummary describes a segment folder.
type folderSummary struct {
	Format     string `json:"format"`
	Generation uint64 `json:"generation"`
	// Documents counts the live ones.
	Documents uint32          `json:"documents"`
	Deleted   int             `json:"deleted"`
	Bytes     int64           `json:"bytes"`
	Columns   []folderColumn  `json:"columns"`
	Segments  []folderSegment `json:"segments"`
	Note      cli.Text        `json:"note"`
}

// folderColumn has sums over the segments, which count dead documents too, and a
// term once for each segment that has it.
type folderColumn struct {
	Name            cli.Text `json:"name"`
	Analyzer        cli.Text `json:"analyzer"`
	AnalyzerVersion int      `json:"analyzer_version"`
	BuiltinAnalyzer bool     `json:"builtin_analyzer,omitempty"`
	Terms           int64    `json:"terms"`
	Postings        int64    `json:"postings"`
	Tokens          int64    `json:"tokens"`
	Positions       bool     `json:"positions"`
	inspect.PositionSize
	inspect.Storage
}

type folderSegment struct {
	File string `json:"file"`
	// Documents counts the dead too.
	Documents uint32 `json:"documents"`
	Deleted   int    `json:"deleted"`
	Bytes     int64  `json:"bytes"`
}

func showFolderSummary(d *dump, _ *segment.Snapshot, s *folderSummary) error {
	if d.json {
		return cli.JSON(d.out, s)
	}
	d.printFolder(s)
	return nil
}

func summarizeFolder(snapshot *segment.Snapshot) (*folderSummary, error) {
	s := &folderSummary{
		Format: "folder", Generation: snapshot.Generation(), Documents: snapshot.Documents(),
		Columns: []folderColumn{}, Segments: []folderSegment{}, Note: cli.Text(snapshot.Note()),
	}
	for _, c := range snapshot.Schema().Columns {
		s.Columns = append(s.Columns, folderColumn{
			Name: cli.Text(c.Name), Analyzer: cli.Text(c.Analyzer), AnalyzerVersion: c.AnalyzerVersion,
			BuiltinAnalyzer: c.BuiltinAnalyzer, Positions: c.Positions,
			Storage: inspect.NewStorage(c),
		})
	}
	for _, in := range snapshot.MergeInputs() {
		if in.Reader.Documents() == 0 { // it stands in for no segments
			continue
		}
		s.Segments = append(s.Segments, folderSegment{filepath.Base(in.Name), in.Reader.Documents(), len(in.Drop), in.Reader.Size()})
		s.Deleted += len(in.Drop)
		s.Bytes += in.Reader.Size()
		sizes, err := inspect.MeasurePositions(in.Reader)
		if err != nil {
			return nil, err
		}
		storage := inspect.MeasureStorage(in.Reader)
		for i, c := range in.Reader.Columns() {
			stats, err := c.Stats()
			if err != nil {
				return nil, err
			}
			sum := &s.Columns[i]
			sum.Terms += stats.Terms
			sum.Postings += stats.Postings
			sum.Tokens += stats.Tokens
			sum.AddPositions(sizes[i])
			sum.AddText(storage[i])
		}
	}
	return s, nil
}

func (s *folderSummary) headline() string {
	return fmt.Sprintf("segment folder, generation %d, %s in %s, %s", s.Generation,
		cli.Count(s.Documents, "document"), cli.Count(len(s.Segments), "segment"), cli.Count(s.Bytes, "byte"))
}

func (d *dump) printFolder(s *folderSummary) {
	const row = "%-22s %13s %13s %15s\n"
	fmt.Fprintf(d.out, "%s\n\n"+row, s.headline(), "segment", "documents", "deleted", "bytes")
	for _, g := range s.Segments {
		fmt.Fprintf(d.out, row, g.File, humanize.Comma(int64(g.Documents)), humanize.Comma(int64(g.Deleted)), humanize.Comma(g.Bytes))
	}
	fmt.Fprintln(d.out)
	for _, c := range s.Columns {
		if c.Unindexed {
			printUnindexed(d.out, c.Name, c.Storage)
			continue
		}
		fmt.Fprintf(d.out, "column %s (analyzer %s, version %d%s): %s, %s%s\n", cli.Escape(string(c.Name)), cli.Escape(string(c.Analyzer)),
			c.AnalyzerVersion, spellPositions(c.Positions), cli.Count(c.Postings, "posting"), cli.Count(c.Tokens, "token"),
			spellPositionSize(c.PositionSize))
		printStorage(d.out, c.Storage)
	}
	d.printNote(string(s.Note))
}

// printNote spells out the note of ftsblob add, and shows any other as it is.
func (d *dump) printNote(note string) {
	ledger, err := ingest.ReadLedger([]byte(note))
	if err != nil {
		fmt.Fprintf(d.out, "note: %s\n", cli.Escape(note))
	}
	if ledger == nil {
		return
	}
	for _, path := range slices.Sorted(maps.Keys(ledger.Inputs)) {
		mark := ledger.Inputs[path]
		extent := "so far"
		if mark.Whole {
			extent = "in all"
		}
		fmt.Fprintf(d.out, "input %s: %s %s\n", cli.Escape(path), cli.Count(mark.Records, "record"), extent)
	}
}
