package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// SegmentBytes is the text after which an Adder commits, unless it is told a number
// of documents. It is what a crash can cost: a few seconds.
const SegmentBytes = 256 << 20

const stdinPath = "-"

// Adder adds inputs to a segment folder, and commits with each segment how far it
// has read. It always reads an input from its start: the records that the folder
// already has are checked against their digest, and only the rest are added.
type Adder struct {
	Writer *segment.Writer
	// Paths and Options are those that the input was opened with.
	Paths     []string
	Options   input.Options
	Analyzers *cli.Analyzers
	Features  Features
	// Conversions spells the flags that change the text of records.
	Conversions string
	// SegmentDocs is the documents between commits; zero to go by SegmentBytes.
	SegmentDocs int64
	// Again forgets what the folder has of these inputs.
	Again bool
	// Sync makes the folder match inputs that CheckSync allows: it adds only the files
	// that are new or have changed, and deletes those that are gone.
	Sync bool
	// Say is told of each input that is resumed or passed over, and Progress is
	// called now and then.
	Say      func(format string, args ...any)
	Progress func()

	// Known counts the records that the folder already had, and Gone the documents
	// whose files the inputs have no more.
	Known, Gone int64

	records   *input.Reader
	ledger    *Ledger
	marks     []*Mark // of each path; nil for one that cannot be read again
	roster    roster
	digester  digester
	isKeyword []bool // of each column that is registered
	lists     []segment.List

	warnedOfLists bool
	// replaced is the writer's count after the last file.
	replaced int64

	// The current input, how much of it the folder had, and how much has been read.
	current   int
	had, read Mark
	// prefix is that of its ids as they are read.
	prefix string
	// displaced counts the documents of other inputs that it has replaced.
	displaced int64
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
		if isEnd(err) {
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

func isEnd(err error) bool { return errors.Is(err, io.EOF) }

func (a *Adder) warn(format string, args ...any) { a.Options.Warn(fmt.Sprintf(format, args...)) }

func (a *Adder) openLedger() error {
	keys, err := a.ledgerKeys()
	if err != nil {
		return err
	}
	if err := a.readLedger(keys); err != nil {
		return fmt.Errorf("%s: %w", a.Options.Output, err)
	}
	if err := a.settleFeatures(); err != nil {
		return fmt.Errorf("%s: %w", a.Options.Output, err)
	}
	if a.Sync || a.Conversions != "" || a.Options.Weights != "" {
		a.ledger.Version = strictVersion
	}
	for _, key := range keys {
		a.marks = append(a.marks, a.ledger.markOf(key))
	}
	if err := a.openRoster(); err != nil {
		return err
	}
	for _, mark := range a.marks {
		if a.Again && mark != nil {
			*mark = Mark{Prefix: mark.Prefix, Files: mark.Files}
		}
	}
	return nil
}

func (a *Adder) ledgerKeys() (keys []string, err error) {
	for _, path := range a.Paths {
		key, err := ledgerKey(path)
		if err != nil {
			return nil, err
		}
		if key == "" {
			a.warn("%s cannot resume: if this run stops early, the same command adds its first records again", spellPath(path))
		}
		keys = append(keys, key)
	}
	return keys, nil
}

func (a *Adder) readLedger(keys []string) (err error) {
	if a.ledger, err = ReadLedger(a.Writer.Note()); err != nil {
		return err
	}
	now := newLedger(a.Options, a.records.HasIDs())
	a.ledger = cmp.Or(a.ledger, now)
	if a.filesBecameRecords(keys) {
		a.ledger = now
		return a.startOver()
	}
	return a.ledger.checkSettings(now)
}

func spellPath(path string) string {
	if path == stdinPath {
		return "standard input"
	}
	return path
}

func (a *Adder) begin(index int) {
	a.current = index
	if index == len(a.marks) {
		return
	}
	a.had = *cmp.Or(a.marks[index], &Mark{})
	a.read = Mark{Flags: readingFlags(a.Options), Conversions: a.Conversions, Reading: currentReading}
	a.displaced = 0
	if a.listsFiles() {
		a.prefix = a.prefixOf(index)
		a.read.Prefix = []byte(a.prefix)
	}
	if a.Sync { // which goes by the roster, and not by how far the input was read
		if a.had.Records > 0 && a.had.Conversions != a.read.Conversions {
			a.warn("%s: %s. The files that this changes are indexed again", a.Paths[index], a.spellFlags())
		}
		a.read.Prefix = a.had.Prefix
		a.had = Mark{}
	}
}

// advance ends the inputs before the given one, of which some may have no records.
func (a *Adder) advance(to int) error {
	for a.current < to {
		switch {
		case a.read.Records < a.had.Records:
			return a.changed(fmt.Sprintf("it has only %s now", cli.Count(a.read.Records, "record")), false)
		case a.read.Records == a.had.Records && a.had.Records > 0:
			a.Say("%s: already added, so passed over", a.Paths[a.current])
		}
		if a.displaced > 1 {
			a.warn("%s: in all, it replaced %s of other inputs", a.Paths[a.current], cli.Count(a.displaced, "document"))
		}
		a.read.Whole = true
		a.mark()
		a.begin(a.current + 1)
	}
	return nil
}

func (a *Adder) mark() {
	if mark := a.marks[a.current]; mark != nil {
		a.read.Files = mark.Files
		*mark = a.read
	}
}

func (a *Adder) commit() error {
	a.roster.writeTo(a.ledger)
	return a.Writer.Commit(a.ledger.encode())
}

func (a *Adder) take(record *input.Record) error {
	if err := a.advance(a.records.Input()); err != nil {
		return err
	}
	if err := a.register(); err != nil {
		return err
	}
	if a.listsFiles() {
		a.keepID(record)
		a.see(record.ID)
	}
	a.read.Records++
	if a.read.Records == 1 && a.Options.ID == "" {
		a.read.FirstFile = validText(string(record.ID))
	}
	digest := a.digester.of(record, a.records.Columns())
	a.read.Digest = hashPair(a.read.Digest, digest)
	hasKeywordList := a.takeLists(record)
	const recordsPerReport = 64
	if a.read.Records%recordsPerReport == 1 {
		a.Progress()
	}
	switch {
	case a.read.Records == a.had.Records:
		a.Known++
		return a.checkKnown()
	case a.read.Records < a.had.Records, a.Sync && !a.Again && a.isUnchanged(record.ID, digest):
		a.Known++
		return nil
	case a.read.Records == a.had.Records+1 && a.had.Records > 0:
		a.sayResumed()
	}
	if hasKeywordList {
		a.noteLists()
	}
	return a.add(record, digest)
}

// takeLists moves the record's cells of several values, or of weights, to a.lists. Only in a
// keyword column do they give other terms than their joined text.
func (a *Adder) takeLists(record *input.Record) (hasKeywordList bool) {
	a.lists = a.lists[:0]
	for _, l := range record.TakeLists() {
		a.lists = append(a.lists, segment.List{Column: fts.ColumnID(l.Column), Data: l.Values.Data, Offsets: l.Values.Offsets, Weights: l.Values.Weights})
		if a.isKeyword[l.Column] {
			a.read.Lists += hashPair(uint64(a.read.Records), a.digester.ofList(l))
			hasKeywordList = true
		}
	}
	return hasKeywordList
}

func (a *Adder) sayResumed() {
	format := "%s: resuming after %s"
	if a.had.Whole {
		format = "%s: has grown since it was added; adding what follows its first %s"
	}
	a.Say(format, a.Paths[a.current], cli.Count(a.had.Records, "record"))
}

func (a *Adder) add(record *input.Record, digest uint64) error {
	if err := a.Writer.AddLists(segment.Document{ID: record.ID, Cells: record.Cells}, a.lists...); errors.Is(err, blob.ErrLimit) {
		return fmt.Errorf("%s: %w", a.records.Where(), err)
	} else if err != nil {
		return err
	}
	if a.listsFiles() {
		a.enlist(record.ID, digest)
	} else if len(a.roster) > 0 { // the document is no file any more
		delete(a.roster, xxh3.Hash(record.ID))
	}
	a.documents++
	a.bytes += int64(len(record.ID)) + 1 // so that empty documents add up too
	for _, text := range record.Cells {
		a.bytes += int64(len(text))
	}
	for _, l := range a.lists {
		a.bytes += int64(len(l.Data))
	}
	if !a.commitIsDue() {
		return nil
	}
	a.documents = 0
	a.bytes = 0
	a.mark()
	return a.commit()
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
	if err := a.checkNamedColumns(); err != nil {
		return err
	}
	if err := a.settleGone(); err != nil {
		return err
	}
	if err := a.commit(); err != nil {
		return err
	}
	if a.Sync {
		a.warnOfLostInputs()
	}
	return nil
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
