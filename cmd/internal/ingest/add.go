package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// SegmentBytes is the text after which an Adder commits, unless it is told a number
// of documents. It is what a crash can cost: a few seconds.
const SegmentBytes = 256 << 20

// ErrChanged is an input that no longer starts with the records that a folder has of it.
var ErrChanged = errors.New("the input has changed")

// Adder adds inputs to a segment folder, and commits with each segment how far it
// has read. It always reads an input from its start: the records that the folder
// already has are checked against their digest, and only the rest are added.
type Adder struct {
	Writer *segment.Writer
	// Paths and Options are those that the input was opened with.
	Paths     []string
	Options   input.Options
	Analyzers *cli.Analyzers
	// SegmentDocs is the documents between commits; zero to go by SegmentBytes.
	SegmentDocs int64
	// Again forgets what the folder has of these inputs.
	Again bool
	// Say is told of each input that is resumed or passed over, and Progress is
	// called now and then.
	Say      func(format string, args ...any)
	Progress func()

	// Known counts the records that the folder already had.
	Known int64

	records  *input.Reader
	ledger   *Ledger
	keys     []string // of each path in the ledger
	digester digester
	columns  int

	// The current input, how much of it the folder had, and how much has been read.
	current   int
	had, read Mark
	// Since the last commit.
	documents, bytes int64
}

// Add adds and commits all that r has and the folder has not.
func (a *Adder) Add(r *input.Reader) error {
	a.records = r
	if err := a.openLedger(); err != nil {
		return err
	}
	a.begin(0)
	for {
		record, err := r.Next()
		if errors.Is(err, io.EOF) {
			return a.finish()
		}
		if err == nil {
			err = a.take(record)
		}
		if err != nil {
			return err
		}
	}
}

func (a *Adder) openLedger() (err error) {
	now := newLedger(a.Options, a.records.HasIDs())
	if a.ledger, err = ReadLedger(a.Writer.Note()); err != nil {
		return fmt.Errorf("%s: %w", a.Options.Output, err)
	}
	a.ledger = cmp.Or(a.ledger, now)
	if err := a.ledger.checkSettings(now); err != nil {
		return fmt.Errorf("%s: %w", a.Options.Output, err)
	}
	for _, path := range a.Paths {
		key, err := ledgerKey(path)
		switch {
		case err != nil:
			return err
		case key == "":
			a.Options.Warn(spellPath(path) + " cannot resume: if this run stops early, the same command adds its first records again")
		case a.Again:
			delete(a.ledger.Inputs, key)
		}
		a.keys = append(a.keys, key)
	}
	return nil
}

func spellPath(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func (a *Adder) begin(index int) {
	a.current = index
	if index < len(a.keys) {
		a.had = a.ledger.Inputs[a.keys[index]]
		a.read = Mark{Flags: readingFlags(a.Options)}
	}
}

// advance ends the inputs before the given one, of which some may have no records.
func (a *Adder) advance(to int) error {
	for a.current < to {
		switch {
		case a.read.Records < a.had.Records:
			return a.changed(fmt.Sprintf("it has only %s now", cli.Count(a.read.Records, "record")))
		case a.read.Records == a.had.Records && a.had.Records > 0:
			a.Say("%s: already added, so passed over", a.Paths[a.current])
		}
		a.read.Whole = true
		a.mark()
		a.begin(a.current + 1)
	}
	return nil
}

func (a *Adder) mark() {
	if key := a.keys[a.current]; key != "" {
		a.ledger.Inputs[key] = a.read
	}
}

func (a *Adder) take(record *input.Record) error {
	if err := a.advance(a.records.Input()); err != nil {
		return err
	}
	if err := a.register(); err != nil {
		return err
	}
	a.read.Records++
	if a.read.Records == 1 && a.Options.ID == "" {
		a.read.FirstFile = validText(string(record.ID))
	}
	a.read.Digest = a.digester.extend(a.read.Digest, record, a.records.Columns())
	const recordsPerReport = 64
	if a.read.Records%recordsPerReport == 1 {
		a.Progress()
	}
	switch {
	case a.read.Records == a.had.Records && a.read.Digest != a.had.Digest:
		return a.changed("it no longer starts with those")
	case a.read.Records <= a.had.Records:
		a.Known++
		return nil
	case a.read.Records == a.had.Records+1 && a.had.Records > 0:
		a.sayResumed()
	}
	return a.add(record)
}

func (a *Adder) sayResumed() {
	format := "%s: resuming after %s"
	if a.had.Whole {
		format = "%s: has grown since it was added; adding what follows its first %s"
	}
	a.Say(format, a.Paths[a.current], cli.Count(a.had.Records, "record"))
}

func (a *Adder) changed(how string) error {
	// Here --again would replace nothing, and leave each file in the folder twice.
	if then, now := a.had.FirstFile, a.read.FirstFile; then != now && filepath.Base(then) == filepath.Base(now) {
		return fmt.Errorf("%s: %w: its first file had the id %q, and would now have %q. An id depends on how the input is named, "+
			"and on whether it is the only one: name it as before, leave it out, or use another folder", a.Paths[a.current], ErrChanged, then, now)
	}
	if then, now := a.had.Flags, a.read.Flags; then != now {
		how += fmt.Sprintf("; it was read with %s, and is now with %s", cmp.Or(then, "the defaults"), cmp.Or(now, "the defaults"))
	}
	return fmt.Errorf("%s: %w: the folder has %s of it, and %s. Use another folder, or --again to add all of it as a new input",
		a.Paths[a.current], ErrChanged, cli.Count(a.had.Records, "record"), how)
}

func (a *Adder) register() error {
	for names := a.records.Columns(); a.columns < len(names); a.columns++ {
		name := names[a.columns]
		if _, err := a.Writer.RegisterColumn(fts.Column{Name: name, Analyzer: a.Analyzers.For(name)}); errors.Is(err, blob.ErrSchema) {
			return fmt.Errorf("%s: %w; see --analyzer and --columns", a.Options.Output, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (a *Adder) add(record *input.Record) error {
	if err := a.Writer.Add(segment.Document{ID: record.ID, Cells: record.Cells}); errors.Is(err, blob.ErrLimit) {
		return fmt.Errorf("%s: %w", a.records.Where(), err)
	} else if err != nil {
		return err
	}
	a.documents++
	a.bytes += int64(len(record.ID)) + 1 // so that empty documents add up too
	for _, text := range record.Cells {
		a.bytes += int64(len(text))
	}
	if !a.commitIsDue() {
		return nil
	}
	a.documents = 0
	a.bytes = 0
	a.mark()
	return a.Writer.Commit(a.ledger.encode())
}

func (a *Adder) commitIsDue() bool {
	if a.SegmentDocs == 0 {
		return a.bytes >= SegmentBytes
	}
	return a.documents == a.SegmentDocs
}

func (a *Adder) finish() error {
	if err := a.advance(len(a.Paths)); err != nil {
		return err
	}
	// The columns of an empty input are a guess, which only a new folder needs.
	if a.records.Stats().Records > 0 || len(a.Writer.Note()) == 0 {
		if err := a.register(); err != nil {
			return err
		}
	}
	if err := a.checkAnalyzers(); err != nil {
		return err
	}
	return a.Writer.Commit(a.ledger.encode())
}

// checkAnalyzers reports a column that --analyzer names and the folder lacks.
func (a *Adder) checkAnalyzers() error {
	var names []string
	for _, c := range a.Writer.Schema().Columns {
		names = append(names, c.Name)
	}
	return a.Analyzers.CheckColumns(names)
}

// Settle finishes the merges that are due after a commit, and commits them too.
func Settle(w *segment.Writer) error {
	mergeErr := w.WaitForMerges()
	if err := w.Commit(w.Note()); err != nil {
		return err
	}
	if mergeErr != nil {
		return fmt.Errorf("all changes are committed, but %w", mergeErr)
	}
	return nil
}
