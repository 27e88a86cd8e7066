package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/run"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/posting"
)

// Export is a folder with a valid manifest, and shards of the sizes that it gives.
type Export struct {
	*Manifest
	folder string
}

// Open reads the manifest of an export. It holds no file open.
func Open(folder string) (*Export, error) {
	m, err := readManifest(folder)
	if err != nil {
		return nil, err
	}
	for _, shard := range m.Shards {
		f, err := shard.open(folder)
		if err != nil {
			return nil, err
		}
		f.Close()
	}
	return &Export{m, folder}, nil
}

// RebuildOptions configure a rebuild.
type RebuildOptions struct {
	blob.Resources
	// Format is that of the result. The manifest's gives the identical blob.
	Format blob.Format
	// Progress, if set, is told now and then how many postings were written.
	Progress func(postings int64)
}

// Rebuilt describes a blob that was rebuilt.
type Rebuilt struct {
	blob.Summary
	// Runs counts the sorted runs that went through scratch.
	Runs int
}

// Rebuild writes the blob to w. It checks every record, since blob.Write trusts
// its streams.
func (e *Export) Rebuild(ctx context.Context, w io.Writer, o RebuildOptions) (Rebuilt, error) {
	if err := o.Check(); err != nil {
		return Rebuilt{}, err
	}
	return e.rebuild(ctx, w, o, newLimits(cmp.Or(o.Memory, blob.DefaultMemory)))
}

// limits divide a budget: a quarter for the writer, a quarter for scratch buffers,
// and a half for the cells of a column or else a batch of ids.
type limits struct {
	writerBytes, scratchBytes int64
	cells                     int64
	// parts is the most that a column is split into at once.
	parts        int64
	ids, idBytes int
}

func newLimits(memory int64) limits {
	const (
		mostCells = 1 << 27
		mostParts = 64
		// A larger batch of ids would only make its sort slower to cancel.
		mostIDs     = 1 << 20
		mostIDBytes = 64 << 20
	)
	half := memory / 2
	quarter := half / 2
	return limits{
		writerBytes:  quarter,
		scratchBytes: quarter,
		cells:        min(half/int64(mem.SizeOf[cell]()), mostCells),
		parts:        mostParts,
		ids:          int(min(quarter/int64(mem.SizeOf[idEntry]()), mostIDs)),
		idBytes:      int(min(quarter, mostIDBytes)),
	}
}

// idSpoolBytes is the memory for the list of ids by document.
func (l limits) idSpoolBytes() int {
	const (
		share     = 4 // a quarter
		mostBytes = 8 << 20
	)
	return int(min(l.scratchBytes/share, mostBytes))
}

// partBytes is the memory for one spool of a part of a split column.
func (l limits) partBytes() int64 {
	const share = 8 // of the scratch buffers, for one spool of each part
	return l.scratchBytes / share / l.parts
}

// rebuilder provides the term streams of one rebuild.
type rebuilder struct {
	*Export
	ctx     context.Context
	format  blob.Format
	limits  limits
	logger  *slog.Logger
	scratch scratch.Folder
	records *shardReader
	// trail gives the positions. Without any, it has no shards.
	trail  *shardReader
	sealed int

	// Of the column being written.
	cells []cell
	runs  *run.Set
	ids   idList
}

func (e *Export) rebuild(ctx context.Context, w io.Writer, o RebuildOptions, l limits) (Rebuilt, error) {
	b := &rebuilder{
		Export: e, ctx: ctx, format: o.Format, limits: l,
		logger:  cmp.Or(o.Logger, slog.New(slog.DiscardHandler)),
		scratch: scratch.Folder{Path: o.ScratchDir, Keep: o.KeepScratch, Logger: o.Logger},
	}
	b.openRecords(o.Threads)
	defer b.records.close()
	defer b.trail.close()
	defer b.releaseColumn()
	contents := blob.Contents{Schema: e.schema(), Documents: e.Documents, Terms: b.terms, Stored: b.eachStored, Progress: o.Progress}
	contents.Format = o.Format
	if e.IDs > 0 {
		contents.IDs = b.ids.Each
	}
	o.Memory = l.writerBytes
	summary, err := blob.Write(ctx, w, contents, o.Resources)
	if err != nil {
		return Rebuilt{}, err
	}
	return Rebuilt{summary, b.sealed}, cmp.Or(b.records.finish(), b.trail.finish())
}

func (b *rebuilder) openRecords(threads int) {
	if b.HasPositions() {
		b.records = newShardReader(b.ctx, b.folder, b.Shards, allButPositions, threads)
		b.trail = newShardReader(b.ctx, b.folder, b.Shards, onlyPositions, threads)
	} else {
		b.records = newShardReader(b.ctx, b.folder, b.Shards, allRecords, threads)
		b.trail = &shardReader{}
	}
}

// openColumn returns a posting.PositionStream for a column that keeps positions.
func (b *rebuilder) openColumn(column int) posting.Stream {
	stream := newColumnStream(b.records, b.Manifest, column)
	if b.Columns[column].Positions {
		return &positionStream{columnStream: stream, trail: b.trail}
	}
	return stream
}

func (b *rebuilder) terms(column int) posting.Stream {
	b.releaseColumn()
	var stream posting.Stream
	var err error
	if column == blob.IDColumn {
		stream, err = b.idTerms()
	} else {
		stream, err = b.columnTerms(column)
	}
	if err != nil {
		return failedStream{err}
	}
	return stream
}

// columnTerms reads a column directly if all its cells fit in memory. Otherwise
// it seals a run for each range of documents whose cells do.
func (b *rebuilder) columnTerms(column int) (posting.Stream, error) {
	stream := b.openColumn(column)
	switch all := (docRange{0, int64(b.Documents)}); {
	case b.Columns[column].NonEmpty == 0:
		return stream, nil
	case all.size() <= b.limits.cells:
		return b.withLengths(stream, column, all), nil
	default:
		if err := b.sealRange(stream, column, all); err != nil {
			return nil, err
		}
		return b.mergeRuns(column)
	}
}

func (b *rebuilder) sealRange(stream posting.Stream, column int, docs docRange) error {
	if docs.size() <= b.limits.cells {
		return b.seal(b.withLengths(stream, column, docs), column, "too many documents to hold their lengths")
	}
	file := b.scratch.NewFile(scratch.ExtentBytes(b.limits.partBytes()))
	defer file.Close()
	width := b.limits.cells
	for width*b.limits.parts < docs.size() {
		width *= b.limits.parts
	}
	parts, err := split(b.ctx, stream, file, docs, width)
	for i := 0; i < len(parts) && err == nil; i++ {
		err = b.sealRange(parts[i].open(), column, parts[i].docs)
		parts[i] = nil
	}
	return err
}

func (b *rebuilder) seal(stream posting.Stream, column int, reason string) error {
	if b.runs == nil {
		b.runs = run.NewSet(b.scratch, b.limits.scratchBytes)
	}
	start := time.Now()
	bytes, err := b.runs.Seal(b.ctx, func(int) posting.Stream { return stream }, []int{column})
	if err == nil {
		b.sealed++
		b.logger.Info("sealed a run", "reason", reason, "bytes", bytes, "time", time.Since(start))
	}
	return err
}

func (b *rebuilder) mergeRuns(column int) (posting.Stream, error) {
	mem.Free(&b.cells)
	if err := b.runs.Reduce(b.ctx, []int{column}, b.logger, nil); err != nil {
		return nil, err
	}
	return run.Merge(b.runs.Sources())(column), nil
}

func (b *rebuilder) releaseColumn() {
	mem.Free(&b.cells)
	b.ids.close()
	if b.runs != nil {
		b.runs.Close()
		b.runs = nil
	}
}

func (b *rebuilder) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", b.folder, fmt.Errorf(format, args...))
}

// failedStream is a term stream that could not be opened.
type failedStream struct{ err error }

func (failedStream) Next() ([]byte, uint32)         { return nil, 0 }
func (failedStream) Read(dst *posting.Chunk, n int) { dst.Extend(n) }
func (s failedStream) Err() error                   { return s.err }
