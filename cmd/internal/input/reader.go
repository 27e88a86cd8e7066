// Package input turns the user's files into records: plain lines, JSON, tables,
// Parquet and folders, compressed or not, in any common encoding.
//
// Bytes come through a [stream.Stream] and a [charset.Reader] into one
// [stream.Window]. A parser for the format cuts records out of that window, and a
// record's cells point into it, so text is not copied on its way to the builder.
//
// [Open] takes paths and [Options], and returns a [Reader], which gives one [Record]
// at a time, or where it can a [Batch] of them, from the package chunk. Its plan says which files the paths stand for, and its queue opens them
// in turn. Its schema maps the fields that the parsers meet to columns. The parsers
// leave syntax to the packages csvscan, jsonscan and parquetscan. The packages
// signature, doubt, jsonshape, headless, markup and lake know the inputs that are not
// what they seem. The package walk lists folders, and remote reads URLs.
//
// [Split] cuts the same inputs into parts for the tasks of a plan, and [OpenPart] reads one.
package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"

	"golang.org/x/text/encoding"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/chunk"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// Stats counts what was read, and what was passed over.
type Stats struct {
	Records         int64
	TextBytes       int64 // of all cells
	SkippedBad      int64 // broken records, with Options.SkipBad
	SkippedBinaries int64 // files in folders
	SkippedVCS      int64 // version-control folders
	SkippedOther    int64 // looping or dangling links, devices, files among shards that are none
	EmptyRows       int64 // of tables
}

// parser reads the records of one input into the Reader's record.
type parser interface {
	// next returns io.EOF after the last record. After a badRecord it can go on.
	next() error
}

// Reader yields the records of its inputs, in order. Only Progress may be called
// from several goroutines.
type Reader struct {
	ctx      context.Context
	options  Options
	encoding encoding.Encoding // nil: found from the content
	inputs   *queue
	oneInput bool
	hasIDs   bool
	pathIDs  bool
	schema   *schema
	record   recordBuilder
	chunks   *chunk.Pool[parsed]
	isFork   bool // it parses one chunk for another reader
	lessons  int  // counts the calls of learn
	isPart   bool // it reads one Part, and Split has spoken of the whole
	opened   int  // counts the inputs
	// mostSkipped, unless it is 0, ends the search for a sound record.
	mostSkipped int64
	// muted, if set, chooses warnings that are left to another reader.
	muted func(warningKind) bool

	// The current input.
	input          *openInput
	parser         parser
	stretchEnd     int64 // the start of the first line that another part has, or 0
	toldOfEncoding bool  // by Split
	root           int
	at             position
	raw            stream.Peeker
	decoder        *charset.Reader
	window         stream.Window
	partitions     []partition
	shard          shardFields
	shortcut       *shortcut // nil if it gives no batches

	// What warnings need of the inputs before it.
	firstShard  shardFields
	files       fileTallies
	loneObjects tally
	toldOfSpace bool  // in a term with a weight
	markupCells []int // by column, in the first records

	stats      Stats
	bytesRead  atomic.Int64
	totalBytes int64
	warnings   map[warningKind]int
	err        error
}

// Open checks that the inputs exist, and reads enough of the first to know its
// columns. A path is a file, a folder, or "-" for standard input.
func Open(ctx context.Context, paths []string, o Options) (*Reader, error) {
	r, err := newReader(ctx, o)
	if err != nil {
		return nil, err
	}
	plan, err := r.plan(paths)
	if err != nil {
		return nil, err
	}
	if err = r.follow(plan); err == nil {
		err = r.checkColumns(paths, plan)
	}
	if err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

// newReader returns one that has no inputs yet.
func newReader(ctx context.Context, o Options) (*Reader, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	r := &Reader{ctx: ctx, options: o.withDefaults(), warnings: make(map[warningKind]int)}
	r.encoding, _ = charset.Lookup(o.Encoding) // Check has accepted it
	r.schema = newSchema(o)
	r.record.prepare(o, r.schema)
	r.chunks = newChunkPool(r.options)
	return r, nil
}

// follow starts on the inputs of a plan. The reader must be closed even if it fails.
func (r *Reader) follow(p *plan) error {
	r.totalBytes = p.totalBytes
	r.oneInput = len(p.roots) == 1 && !p.roots[0].isFolder
	r.hasIDs = r.options.ID != "" || p.wholeFiles
	r.pathIDs = p.wholeFiles
	r.inputs = newQueue(r.ctx, p.inputs(r.ctx, &r.stats), r.options, &r.bytesRead)
	return r.openFirst()
}

func (r *Reader) openFirst() error {
	if r.pathIDs {
		r.schema.usePlainText()
		return nil
	}
	switch err := r.openNext(); {
	case errors.Is(err, io.EOF) && len(r.schema.columns) == 0:
		r.schema.usePlainText() // a blob needs a column, even with no documents
	case err != nil && !errors.Is(err, io.EOF):
		return r.locate(err)
	}
	return nil
}

// Next returns the next record, which is valid until the next call of Next or
// Close. After the last it returns io.EOF. Any error is final.
func (r *Reader) Next() (*Record, error) {
	for r.err == nil {
		err := r.read()
		if err == nil {
			r.stats.Records++
			if r.stats.Records <= sampleRecords {
				r.noteMarkup()
			}
			r.stats.TextBytes += r.record.textBytes()
			return &r.record.Record, nil
		}
		r.err = r.handle(err)
	}
	return nil, r.err
}

func (r *Reader) read() error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	if r.parser == nil {
		return io.EOF
	}
	err := r.parser.next()
	if r.isPart && err == nil {
		return r.schema.checkSettled()
	}
	return err
}

// handle deals with what kept the parser from giving a record. It returns nil if
// reading can go on.
func (r *Reader) handle(err error) error {
	if errors.Is(err, io.EOF) {
		err = r.openNext()
	} else if changed := r.checkInput(); changed != nil {
		return r.locate(changed) // the likely cause, and never one to pass over
	}
	var bad badRecord
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF):
		return r.finish()
	case r.options.SkipBad && errors.As(err, &bad) && r.ctx.Err() == nil:
		if r.stats.SkippedBad++; r.stats.SkippedBad == r.mostSkipped {
			return r.locate(fmt.Errorf("%d of the first records are broken, which is too many to plan by; this one: %w", r.mostSkipped, bad.cause))
		}
		r.warn(skippedRecord, r.at, "skipped: %v", bad.cause)
		return nil
	}
	return r.locate(err)
}

// openNext moves to the next input that has content.
func (r *Reader) openNext() (err error) {
	r.endShortcut()
	r.warnOfUnknownEncoding()
	r.parser = nil
	for r.parser == nil && err == nil {
		if err := r.checkInput(); err != nil {
			return err
		}
		next, ok := r.inputs.next()
		r.input = next
		if !ok {
			return io.EOF
		}
		r.opened++
		r.root = next.root
		r.at = position{name: next.name()}
		r.parser, err = r.start(next)
	}
	if err != nil {
		return cmp.Or(r.checkInput(), err)
	}
	return nil
}

// start returns the parser of an input, or none if that is empty.
func (r *Reader) start(in *openInput) (parser, error) {
	if in.wholeFile {
		return &fileParser{Reader: r, input: in}, nil
	}
	r.shard = shardFields{source: in.source}
	r.findPartitions(in.source)
	p, err := r.parserForPiece(in)
	if p == nil || err != nil {
		return nil, err
	}
	r.compareShards()
	if err := r.addPartitionColumns(); err != nil {
		return nil, err
	}
	r.offerShortcut(in, p)
	return r.withStripping(p), r.schema.checkSettled()
}

func (r *Reader) withStripping(p parser) parser {
	if r.options.StripHTML {
		return strippingParser{p, &r.record}
	}
	return p
}

// strippingParser keeps only the text of the HTML in another parser's cells.
type strippingParser struct {
	parser
	record *recordBuilder
}

func (p strippingParser) next() error {
	if err := p.parser.next(); err != nil {
		return err
	}
	return p.record.stripHTML()
}

// finish makes the checks that need every record, and returns io.EOF if they pass.
func (r *Reader) finish() error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	if r.isPart {
		return io.EOF
	}
	r.warnOfWhole()
	if r.stats.Records == 0 && r.stats.SkippedBad == 0 {
		if !r.options.MayBeEmpty {
			r.options.Warn("the input has no records, so it adds nothing")
		}
		return io.EOF
	}
	if err := r.schema.check(); err != nil {
		return err
	}
	r.warnOfPassedOver()
	return io.EOF
}

// Columns returns the names of the columns. Without Options.Columns the list grows
// during Next when a text field first turns up.
func (r *Reader) Columns() []string { return r.schema.columns }

// Options returns those that the reader was opened with.
func (r *Reader) Options() Options { return r.options }

// HasIDs reports whether the records have ids.
func (r *Reader) HasIDs() bool { return r.hasIDs }

// IDsArePaths reports whether each file is one record, with its path as its id.
func (r *Reader) IDsArePaths() bool { return r.pathIDs }

// Input returns which of the paths given to Open the last record came from.
func (r *Reader) Input() int { return r.root }

// Where returns the file and line of the last record that Next gave.
func (r *Reader) Where() string { return r.at.String() }

// Progress returns the bytes read and their total, before decompression. The total
// is 0 if an input is a pipe.
func (r *Reader) Progress() (read, total int64) {
	read = r.bytesRead.Load()
	if r.totalBytes > 0 {
		read = min(read, r.totalBytes) // a file may have grown
	}
	return read, r.totalBytes
}

// Stats returns the counts so far.
func (r *Reader) Stats() Stats { return r.stats }

// Close stops reading ahead, and releases all files and memory. It is safe twice.
func (r *Reader) Close() error {
	r.endShortcut()
	r.chunks.Close()
	r.inputs.close()
	r.window.Reset(nil, 0)
	r.record.reset(0)
	r.record.weights = nil
	r.parser = nil
	r.input = nil
	r.err = fs.ErrClosed
	return nil
}
