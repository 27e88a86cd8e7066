package blob

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/internal/atomicfile"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/posting"
)

// MergeInput is one blob of a merge.
type MergeInput struct {
	Reader *Reader
	// Drop lists documents to leave out. Any order will do, but one that ascends
	// need not be copied.
	Drop []uint32
	// Name, if set, is what errors call the blob.
	Name string
}

func (in MergeInput) label(index int) string { return cmp.Or(in.Name, fmt.Sprintf("input %d", index)) }

// MergeOptions configure a merge. The zero value is a good default.
type MergeOptions struct {
	Resources
	// Format is that of the result, whatever those of the inputs.
	Format Format
	// DropIDs leaves out the string ids, which the infino format cannot hold.
	DropIDs bool
	// DropPositions leaves out the positions of all columns. Without it, a column must
	// keep them in every input or in none, and the infino format cannot take them.
	DropPositions bool
	// DropStored leaves out all stored text, and so the columns that are not indexed. Without
	// it, a column must be stored in every input or in none, and not in the infino format.
	DropStored bool
	// MaxDocShare is that of Pruning, for the result, which then cannot be merged again.
	MaxDocShare float64
	// Progress, if set, is told now and then how many postings were written, from
	// one goroutine at a time.
	Progress func(postings int64)
}

// MergeFile is Merge into a file, which is replaced as a whole or not at all. It
// may be one of the inputs, except on Windows, which does not replace an open file.
func MergeFile(ctx context.Context, path string, inputs []MergeInput, o MergeOptions) (s Summary, err error) {
	err = atomicfile.Write(path, func(w io.Writer) error {
		s, err = Merge(ctx, w, inputs, o)
		return err
	})
	return s, err
}

// Merge writes one blob with the documents of all inputs, in order. Its bytes are
// those of a single build of the same documents. The inputs must have the same
// columns, analyzers, positions, stored columns and pruning; the first one gives the order
// of the columns. A column has given lengths if it has them in any input.
// NewDocMap tells the new number of each document. The readers stay the caller's
// to close, and may be searched meanwhile.
func Merge(ctx context.Context, w io.Writer, inputs []MergeInput, o MergeOptions) (Summary, error) {
	if err := o.Check(); err != nil {
		return Summary{}, err
	}
	inputs = slices.Clone(inputs)
	for i := range inputs {
		inputs[i].Reader = inputs[i].Reader.WithContext(ctx)
	}
	m := merger{ctx: ctx, inputs: inputs, Resources: o.withDefaults()}
	var err error
	if m.schema, err = commonSchema(inputs, o); err != nil {
		return Summary{}, err
	}
	if m.docs, err = NewDocMap(inputs); err != nil {
		return Summary{}, err
	}
	contents := Contents{Schema: m.schema, Documents: m.docs.documents, Stored: m.eachStored, Progress: o.Progress}
	m.columns = m.schema.StreamOrder()
	withIDs := slices.IndexFunc(inputs, func(in MergeInput) bool { return in.Reader.HasIDs() })
	switch {
	case withIDs < 0 || o.DropIDs:
		m.columns = m.columns[:len(m.columns)-1] // without IDColumn
	case !o.Format.traits().HoldsIDs:
		return Summary{}, fmt.Errorf("%w: %s has ids, which the %v format cannot hold", ErrSchema, inputs[withIDs].label(withIDs), o.Format)
	default:
		contents.IDs = m.eachID
	}

	loan := m.borrow()
	defer loan.Close()
	// A quarter of the memory is for the writer, a quarter for reading inputs and a quarter
	// for their lengths; runs later take the place of both. An eighth is for reading ahead.
	runs := run.NewSet(m.scratchFolder(), m.Memory/2)
	defer runs.Close()
	defer m.freeTables()
	var sources []run.Source
	err = loan.Work(ctx, func() (err error) {
		sources, err = m.sources(runs)
		return err
	})
	if err != nil {
		return Summary{}, err
	}
	terms, stop := run.MergeOn(ctx, m.cores(), sources, m.columns, m.workers())
	defer stop()
	contents.Terms = terms
	writing := m.Resources
	writing.Memory /= 4
	summary, err := Write(ctx, w, contents, writing)
	return summary, m.explain(err)
}

func commonSchema(inputs []MergeInput, o MergeOptions) (Schema, error) {
	if len(inputs) == 0 {
		return Schema{}, fmt.Errorf("%w: a merge needs at least one blob", ErrSchema)
	}
	want := o.schemaOf(inputs[0].Reader)
	for i, in := range inputs {
		got := o.schemaOf(in.Reader)
		mismatch := want.mismatch(got)
		switch {
		case got.Pruning.MaxDocShare > 0:
			return Schema{}, fmt.Errorf("%s: %w: its common terms were dropped, and a merge cannot bring them back", in.label(i), ErrFinal)
		case in.Reader.HasUnknownFeatures():
			return Schema{}, fmt.Errorf("%s: %w: a merge would lose features of a later release", in.label(i), ErrUnsupported)
		case mismatch != "":
			return Schema{}, fmt.Errorf("%w: %s does not match %s: %s", ErrSchema, in.label(i), inputs[0].label(0), mismatch)
		}
		want.inheritGivenLengths(got)
	}
	want.Pruning.MaxDocShare = o.MaxDocShare
	return want, want.Check()
}

// inheritGivenLengths marks each column whose lengths are given in other.
func (s Schema) inheritGivenLengths(other Schema) {
	for _, c := range other.Columns {
		if c.GivenLengths {
			s.Columns[slices.IndexFunc(s.Columns, func(own ColumnInfo) bool { return own.Name == c.Name })].GivenLengths = true
		}
	}
}

// schemaOf returns the schema that a merge of r alone would have.
func (o MergeOptions) schemaOf(r *Reader) Schema {
	s := r.Schema()
	s.Format = o.Format
	if o.DropStored {
		s.Columns = slices.DeleteFunc(s.Columns, func(c ColumnInfo) bool { return c.Unindexed })
	}
	for i := range s.Columns {
		s.Columns[i].Positions = s.Columns[i].Positions && !o.DropPositions
		s.Columns[i].Stored = s.Columns[i].Stored && !o.DropStored
	}
	return s
}

// mismatch says how other differs from s, or returns "".
func (s Schema) mismatch(other Schema) string {
	unmatched := make(map[string]ColumnInfo, len(s.Columns))
	for _, c := range s.Columns {
		unmatched[c.Name] = c
	}
	for _, got := range other.Columns {
		want, ok := unmatched[got.Name]
		if !ok {
			return fmt.Sprintf("it has the extra column %q", got.Name)
		}
		if got.Unindexed != want.Unindexed {
			return fmt.Sprintf("its column %q is indexed in only one of them", got.Name)
		}
		if got.Stored != want.Stored {
			return fmt.Sprintf("its column %q has %s, and the other's has %s; to merge them, drop the stored text",
				got.Name, storedOrNot(got), storedOrNot(want))
		}
		if got.Positions != want.Positions {
			return fmt.Sprintf("its column %q has %s, and the other's has %s; to merge them, drop the positions",
				got.Name, positionsOrNone(got), positionsOrNone(want))
		}
		got.GivenLengths = want.GivenLengths // a column may have lengths of both kinds
		if got != want {
			return fmt.Sprintf("its column %q has the analyzer %s, not %s",
				got.Name, format.DescribeAnalyzer(got), format.DescribeAnalyzer(want))
		}
		delete(unmatched, got.Name)
	}
	for _, c := range s.Columns {
		if _, ok := unmatched[c.Name]; ok {
			return fmt.Sprintf("it lacks the column %q", c.Name)
		}
	}
	if other.Pruning != s.Pruning {
		return fmt.Sprintf("it was built with the pruning %+v, not %+v", other.Pruning, s.Pruning)
	}
	return ""
}

type merger struct {
	Resources
	ctx     context.Context
	inputs  []MergeInput
	schema  Schema
	docs    *DocMap
	columns []int
	// The tables of a batch are parts of these.
	lengths []byte
	numbers []uint32
}

// stretch is some of the documents of an input.
type stretch struct {
	input int
	docs  format.DocRange
}

// cores returns how many may read the sources side by side.
func (m *merger) cores() int {
	if slices.ContainsFunc(m.schema.Columns, func(c ColumnInfo) bool { return c.Positions }) {
		return 1
	}
	return int(min(int64(m.Threads), m.Memory/8/run.FeedBytes))
}

// sources reads the inputs directly if it can read them all at once. Otherwise it
// goes through runs.
func (m *merger) sources(runs *run.Set) ([]run.Source, error) {
	batches := m.plan()
	if len(batches) == 1 {
		return m.open(batches[0]), nil
	}
	for _, batch := range batches {
		start := time.Now()
		bytes, err := runs.Seal(m.ctx, run.Merge(m.open(batch)), m.columns)
		if err != nil {
			return nil, err
		}
		first := batch[0]
		last := batch[len(batch)-1]
		m.Logger.Info("sealed a run", "reason", "too many blobs or documents to read at once",
			"first_input", first.input, "first_doc", first.docs.First, "last_input", last.input, "last_doc", last.docs.Last,
			"bytes", bytes, "time", time.Since(start))
	}
	m.freeTables()
	if err := runs.Reduce(m.ctx, m.columns, m.Logger, nil); err != nil {
		return nil, err
	}
	return runs.Sources(), nil
}

// bytesPerInput is the buffers for reading one.
const bytesPerInput = 256 << 10

// plan cuts the inputs into batches whose buffers and lengths fit the budget. A
// blob that is cut is read once for each part, which costs far less than looking
// up lengths on disk in the order of the terms.
func (m *merger) plan() [][]stretch {
	const (
		// More inputs, or larger tables, would gain nothing.
		mostInputs = 1024
		mostDocs   = 1 << 27
	)
	quarter := m.Memory / 4
	maxInputs := int(min(quarter/bytesPerInput, mostInputs))
	maxDocs := min(quarter/docTableBytes, mostDocs)

	var batches [][]stretch
	var batch []stretch
	room := maxDocs
	for i, in := range m.inputs {
		end := int64(in.Reader.Documents())
		for first := int64(0); first < end; {
			if len(batch) == maxInputs || room < min(end-first, maxDocs) {
				batches = append(batches, batch)
				batch = nil
				room = maxDocs
			}
			n := min(end-first, room)
			batch = append(batch, stretch{i, format.DocRange{First: uint32(first), Last: uint32(first + n - 1)}})
			first += n
			room -= n
		}
	}
	return append(batches, batch)
}

func (m *merger) open(batch []stretch) []run.Source {
	var docs int
	passes := map[*Cache]int{} // that read ahead in each
	for _, s := range batch {
		passes[m.inputs[s.input].Reader.file.Cache()]++
		docs += int(s.docs.Size())
	}
	m.freeTables()
	m.lengths = mem.Make[byte](wideLengthBytes * docs)
	m.numbers = mem.Make[uint32](docs)
	readers := make([]*Reader, len(batch))
	for i, s := range batch {
		r := m.inputs[s.input].Reader
		readers[i] = r.view(m.ctx, passes[r.file.Cache()])
	}
	var sources []run.Source
	start := 0
	for i, s := range batch {
		in := m.inputs[s.input]
		end := start + int(s.docs.Size())
		stream := &blobStream{ctx: m.ctx, label: in.label(s.input), docs: s.docs, numbers: &m.docs.inputs[s.input]}
		stream.table.lengths = m.lengths[wideLengthBytes*start : wideLengthBytes*end]
		if len(in.Drop) > 0 {
			stream.table.numbers = m.numbers[start:end]
		}
		sources = append(sources, m.source(readers[i], stream))
		start = end
	}
	if len(sources) > 0 {
		first := sources[0]
		sources[0] = func(column int) posting.Stream {
			m.expect(readers, column)
			return first(column)
		}
	}
	return sources
}

// expect has all far readers start on a column at once. Their streams are opened in turn.
func (m *merger) expect(readers []*Reader, column int) {
	for _, r := range readers {
		switch {
		case column != IDColumn:
			format.Expect(m.columnOf(r, column).index)
		case r.HasIDs():
			format.Expect(r.stored.IDs)
			format.Expect(r.idTerms.index)
		}
	}
}

// source points stream at each column of r in turn.
func (m *merger) source(r *Reader, stream *blobStream) run.Source {
	return func(column int) posting.Stream {
		if column == IDColumn {
			return stream.openIDs(r)
		}
		return stream.openColumn(m.columnOf(r, column), m.schema.Columns[column].Positions)
	}
}

// columnOf returns the column of r that has the given number in the result.
func (m *merger) columnOf(r *Reader, column int) *Column {
	c := r.columns[column]
	if name := m.schema.Columns[column].Name; c.info.Name != name {
		c, _ = r.Column(name) // commonSchema found it
	}
	return c
}

func (m *merger) freeTables() {
	mem.Free(&m.lengths)
	mem.Free(&m.numbers)
}

func (m *merger) eachID(yield func(doc uint32, id []byte) error) error {
	for i, in := range m.inputs {
		if i+1 < len(m.inputs) {
			format.Expect(m.inputs[i+1].Reader.stored.IDs)
		}
		if !in.Reader.HasIDs() {
			continue
		}
		err := in.Reader.EachID(func(doc uint32, id []byte) error {
			if doc, live := m.docs.Map(i, doc); live {
				return yield(doc, id)
			}
			return m.ctx.Err()
		})
		if err != nil {
			return fmt.Errorf("%s: %w", in.label(i), err)
		}
	}
	return nil
}

// explain adds to a repeated id the inputs that have it.
func (m *merger) explain(err error) error {
	duplicate, ok := errors.AsType[*DuplicateIDError](err)
	if !ok {
		return err
	}
	owner := func(doc uint32) string {
		i := len(m.inputs) - 1
		for m.docs.inputs[i].base > doc {
			i--
		}
		return m.inputs[i].label(i)
	}
	return fmt.Errorf("%w; they come from %s and %s", err, owner(duplicate.First), owner(duplicate.Second))
}
