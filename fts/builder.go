// Package fts builds full-text index blobs from columns of text.
//
// [NewBuilder] makes a [Builder] from [Options]. Register each [Column], add its
// text a document or a [Batch] at a time, and finish, which gives the blob and
// its [Stats]. Package blob reads the result, and package search ranks it.
//
// A document's way is short. Builder.AddDoc hands its text to a lane, directly
// or in a batch. The lane counts its tokens in a vocabulary and keeps one (term,
// document, frequency) triple for each term, in RAM or in hash partitions. A lane
// that is full seals all it has as a run. To finish, each lane sorts its triples
// into a term stream, and blob.Write turns the merge of those streams, or of the
// runs, into bytes. docs/architecture.md tells more.
package fts

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/pool"
	"github.com/ftsblob/ftsblob/internal/run"
)

// MaxCellBytes is the most text in one cell, over all its values.
const MaxCellBytes = 1 << 30

// Errors, for use with errors.Is. None of them changes the builder, and neither
// does a name, an id, a text or a document number that is refused with a
// blob.ErrSchema or a blob.ErrLimit.
var (
	// ErrOptions is a setting that cannot work.
	ErrOptions = blob.ErrOptions
	// ErrDocOrder is a document number that goes back or repeats.
	ErrDocOrder = errors.New("documents out of order")
	// ErrUnknownColumn is a ColumnID that RegisterColumn did not return.
	ErrUnknownColumn = errors.New("unknown column")
	// ErrFinished is any call but Reset and Close after finishing.
	ErrFinished = errors.New("the builder is finished")
	// ErrClosed is any call after Close.
	ErrClosed = errors.New("the builder is closed")
)

// Builder builds one blob at a time. It is not safe for concurrent use, and uses
// several cores by itself. It holds memory outside the Go heap, so close it. One that
// is forgotten is closed only after a garbage collection has found it unreachable.
//
// A failure of the disk or of an analyzer, or the end of its context, sticks: every
// later call returns it. It may first show some calls after the one that met it.
type Builder struct {
	// Nothing in builder leads back here, so the lanes' goroutines do not keep a
	// Builder reachable. A method that uses what close frees must keep it alive.
	*builder
	cleanup runtime.Cleanup
}

// builder is the state of a Builder.
type builder struct {
	*build
	columns []*column
	names   map[string]bool
	lanes   lanes
	// Ids are kept in document order. To be found by their text they also go
	// through the lanes, as a column of keywords.
	ids      packed.IDs
	idColumn *column
	// stored is the text of stored columns, which waits there for the finish. It is nil
	// until there is some.
	stored *packed.Texts

	documents uint32
	textBytes int64
	started   time.Time
	ended     error // ErrFinished or ErrClosed
}

// FtsBuilder is the name that callers of infino know.
type FtsBuilder = Builder //nolint:revive // the repetition is the point

// ColumnID names a column of a builder. They count from zero.
type ColumnID int

// build is what a builder shares with its lanes.
type build struct {
	ctx      context.Context
	options  Options
	budget   budget
	charge   *pool.Loan // for all but the lanes; nil outside a pool
	runs     *run.Set
	progress reporter
	err      atomic.Pointer[error]
}

// column is a registered column. Lanes read only what never changes.
type column struct {
	number   int // or blob.IDColumn
	info     blob.ColumnInfo
	analyzer analysis.Analyzer
	nextDoc  uint32 // the builder's alone
}

// NewBuilder returns an empty builder, whose work ends when ctx does.
func NewBuilder(ctx context.Context, o Options) (*Builder, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	o = o.withDefaults()
	b := &Builder{builder: &builder{build: &build{options: o, budget: o.budget(), charge: o.pool().NewLoan()}, names: map[string]bool{}}}
	b.lanes.build = b.build
	b.start(ctx)
	// Closing waits for the lanes, and so would hold up the program's other cleanups.
	b.cleanup = runtime.AddCleanup(b, func(forgotten *builder) { go forgotten.close() }, b.builder)
	return b, nil
}

func (b *Builder) start(ctx context.Context) {
	b.ctx = ctx
	b.started = time.Now()
	b.documents = 0
	b.textBytes = 0
	b.ended = nil
	b.err.Store(nil)
	b.runs = run.NewSet(b.options.scratchFolder(), b.budget.runs)
	b.progress.callback = b.options.Progress
	b.progress.now = Progress{Phase: PhaseAdd}
	for _, c := range b.columns {
		c.nextDoc = 0
	}
}

// RegisterColumn adds a column, at any time before finishing. A name that is
// empty, repeated or otherwise unfit is a blob.ErrSchema.
func (b *Builder) RegisterColumn(c Column) (ColumnID, error) {
	if err := b.usable(); err != nil {
		return -1, err
	}
	if c.Analyzer == nil {
		c.Analyzer = b.options.defaultAnalyzer()
	}
	info := c.Info()
	// The whole schema is worth checking only when it is sure to be refused.
	schema := blob.Schema{Format: b.options.Format}
	if b.names[c.Name] || len(b.columns) == blob.MaxColumns {
		schema = b.schema()
	}
	schema.Columns = append(schema.Columns, info)
	if err := schema.Check(); err != nil {
		return -1, err
	}
	b.names[c.Name] = true
	b.columns = append(b.columns, &column{number: len(b.columns), info: info, analyzer: c.Analyzer})
	return ColumnID(len(b.columns) - 1), nil
}

// AddDoc adds the text of one document to one column. The caller may reuse text
// at once. Within a column, documents must ascend; those that are skipped, or
// that come after its last, are empty there, and absent from its stored text. Columns
// need not keep in step.
func (b *Builder) AddDoc(id ColumnID, doc uint32, text []byte) error {
	c, err := b.admit(id, doc, 1)
	if err != nil {
		return err
	}
	if err := checkSize(c, doc, int64(len(text))); err != nil {
		return err
	}
	return b.addText(c, doc, text)
}

// AddValues is AddDoc for a cell of several values, such as a list of tags. Each is
// analyzed alone, so no token runs from one into the next, and ValueGap places lie
// between their positions. A stored cell keeps them apart, and is absent if there are none.
func (b *Builder) AddValues(id ColumnID, doc uint32, values ...[]byte) error {
	if len(values) == 1 {
		return b.AddDoc(id, doc, values[0])
	}
	c, err := b.admit(id, doc, 1)
	if err != nil {
		return err
	}
	if err := checkValues(c, doc, len(values)); err != nil {
		return err
	}
	return b.addParts(c, doc, severalValues, func(yield func(Token) bool) {
		for _, value := range values {
			if !yield(Token{Text: value}) {
				return
			}
		}
	})
}

// EnsureDocuments makes the blob hold at least n documents. Those that it adds have
// no text.
func (b *Builder) EnsureDocuments(n uint32) error {
	if err := b.usable(); err != nil {
		return err
	}
	b.documents = max(b.documents, n)
	return nil
}

// admit checks that count documents from first on may be added to a column.
func (b *Builder) admit(id ColumnID, first uint32, count int) (*column, error) {
	if err := b.usable(); err != nil {
		return nil, err
	}
	if id < 0 || int(id) >= len(b.columns) {
		return nil, fmt.Errorf("%w %d: the builder has %d", ErrUnknownColumn, id, len(b.columns))
	}
	c := b.columns[id]
	return c, c.checkDocs(first, count)
}

func (c *column) checkDocs(first uint32, count int) error {
	if first < c.nextDoc {
		return fmt.Errorf("%w: %v already has document %d, so it cannot take document %d", ErrDocOrder, c, c.nextDoc-1, first)
	}
	if int64(first)+int64(count) > blob.MaxDocuments {
		return fmt.Errorf("%w: a blob holds at most %d documents", blob.ErrLimit, int64(blob.MaxDocuments))
	}
	return nil
}

func checkSize(c *column, doc uint32, bytes int64) error {
	if bytes > MaxCellBytes {
		return fmt.Errorf("%w: document %d has %d bytes in %v, and the limit is %d", blob.ErrLimit, doc, bytes, c, MaxCellBytes)
	}
	return nil
}

func checkValues(c *column, doc uint32, values int) error {
	if c.info.Stored && values > blob.MaxStoredValues {
		return fmt.Errorf("%w: document %d has %d values to store in %v, and the limit is %d", blob.ErrLimit, doc, values, c, blob.MaxStoredValues)
	}
	return nil
}

func (c *column) String() string {
	if c.number == blob.IDColumn {
		return "the list of ids"
	}
	return fmt.Sprintf("column %q", c.info.Name)
}

func (b *Builder) addText(c *column, doc uint32, text []byte) error {
	cell := plainContent(text)
	return b.add(c, doc, &cell, int64(len(text)))
}

func (b *Builder) addParts(c *column, doc uint32, form form, parts iter.Seq[Token]) error {
	if c.info.Stored && form != severalValues {
		return fmt.Errorf("%w: %v is stored, so it takes text and not tokens; store the text in an unindexed column of its own", blob.ErrSchema, c)
	}
	cell, textBytes := newContent(form, parts)
	if err := checkSize(c, doc, textBytes); err != nil {
		return err
	}
	return b.add(c, doc, &cell, textBytes)
}

func (b *Builder) add(c *column, doc uint32, cell *content, textBytes int64) error {
	defer runtime.KeepAlive(b)
	b.reach(c, doc)
	if c.info.Stored {
		if err := b.store(c, doc, cell); err != nil {
			return err
		}
	}
	if textBytes == 0 {
		return nil
	}
	soFar := b.countText(textBytes)
	if !c.info.Unindexed {
		b.lanes.add(c, doc, cell, soFar)
	}
	return b.failure()
}

// countText returns the bytes of text so far, these included.
func (b *Builder) countText(bytes int64) int64 {
	const progressStep = 1 << 20
	before := b.textBytes
	b.textBytes += bytes
	if b.textBytes/progressStep > before/progressStep {
		b.progress.set(b.textBytes)
	}
	return b.textBytes
}

// reach notes that a column has come to a document.
func (b *Builder) reach(c *column, doc uint32) {
	c.nextDoc = doc + 1
	b.documents = max(b.documents, doc+1)
}

// Reset discards all documents, and readies the builder for a new blob with the
// same options and columns, whose work ends when ctx does. It reuses the memory
// of a small build. It also clears an error that stuck.
func (b *Builder) Reset(ctx context.Context) error {
	defer runtime.KeepAlive(b)
	if errors.Is(b.ended, ErrClosed) {
		return ErrClosed
	}
	b.release()
	b.start(ctx)
	return nil
}

// Close stops all work, and releases memory and scratch. It is safe to call
// twice, and after finishing.
func (b *Builder) Close() error {
	defer runtime.KeepAlive(b)
	b.cleanup.Stop()
	b.close()
	b.ended = ErrClosed
	return nil
}

func (b *builder) close() {
	b.release()
	b.lanes.free()
}

func (b *builder) release() {
	b.fail(ErrClosed) // so that the lanes drop what they still have to do
	b.lanes.reset()
	b.ids.Close()
	b.idColumn = nil
	b.releaseStored()
	b.runs.Close()
	if b.options.Pool != nil {
		b.charge.Close()
		b.budget = b.options.budget() // as it was before budgetFinish
	}
}

func (b *Builder) schema() blob.Schema {
	s := blob.Schema{Format: b.options.Format, Pruning: b.options.Pruning}
	for _, c := range b.columns {
		s.Columns = append(s.Columns, c.info)
	}
	return s
}

func (b *Builder) usable() error {
	if b.ended != nil {
		return b.ended
	}
	return b.failure()
}

// fail records err, unless it is nil or not the first.
func (b *build) fail(err error) {
	if err != nil {
		b.err.CompareAndSwap(nil, new(err))
	}
}

func (b *build) failure() error {
	if err := b.err.Load(); err != nil {
		return *err
	}
	return b.ctx.Err()
}
