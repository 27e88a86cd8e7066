package export

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"sync/atomic"

	"github.com/dustin/go-humanize"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/internal/fault"
)

// maxRecordBytes has room for the longest term with every byte escaped.
const maxRecordBytes = 512 << 10

// The window is the largest that the zstd command uses without being asked to.
const (
	maxZstdWindow = 8 << 20
	aheadBytes    = 1 << 20
)

// share is the records that one reader gives. An export with positions has two readers.
type share int

const (
	allRecords share = iota
	allButPositions
	onlyPositions
)

// How the lines that we write start. A reader need not parse those of the other.
var (
	postingsStart  = []byte(`{"kind":"` + kindPostings + `",`)
	positionsStart = []byte(`{"kind":"` + kindPositions + `",`)
	storedStart    = []byte(`{"kind":"` + kindStored + `",`)
)

func (s share) has(kind []byte) bool {
	return s == allRecords || (string(kind) == kindPositions) == (s == onlyPositions)
}

func (s share) surelyLacks(line []byte) bool {
	if s == onlyPositions {
		return bytes.HasPrefix(line, postingsStart) || bytes.HasPrefix(line, storedStart)
	}
	return s == allButPositions && bytes.HasPrefix(line, positionsStart)
}

// shardReader reads its share of the records of all shards in order. The first error sticks.
type shardReader struct {
	share  share
	ctx    context.Context
	folder string
	unread []Shard
	config stream.Config
	buffer []byte
	parser recordParser
	// waiting is set while the parser holds a record that was not taken.
	waiting bool
	err     error

	// Of the shard being read.
	shard   Shard
	file    *fault.File // nil between shards
	content *stream.Stream
	lines   *bufio.Scanner
	line    int64
}

func newShardReader(ctx context.Context, folder string, shards []Shard, share share, threads int) *shardReader {
	r := &shardReader{share: share, ctx: ctx, folder: folder, unread: shards, buffer: make([]byte, maxRecordBytes), shard: Shard{Name: manifestName}}
	r.config = stream.Config{BytesRead: new(atomic.Int64), MaxZstdWindow: maxZstdWindow}
	if threads != 1 {
		r.config.AheadBytes = aheadBytes
	}
	return r
}

// peek returns the next record without taking it; nil at the end or an error.
func (r *shardReader) peek() *record {
	for r.err == nil && !r.waiting {
		switch {
		case r.file != nil:
			r.readLine()
		case len(r.unread) > 0:
			r.shard = r.unread[0]
			r.unread = r.unread[1:]
			r.line = 0
			r.err = r.openShard()
		default:
			return nil
		}
	}
	if r.err != nil {
		return nil
	}
	return &r.parser.record
}

// take returns the next record if it has that kind and column, or else nil. It is
// valid until the next call.
func (r *shardReader) take(kind, column string) *record {
	next := r.peek()
	if next == nil || !next.is(kind, column) {
		return nil
	}
	r.waiting = false
	return next
}

func (r *shardReader) readLine() {
	more := r.lines.Scan()
	switch err := r.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		r.line++
		r.failf("the record is longer than the limit of %d KiB", maxRecordBytes/humanize.KiByte)
	case err != nil:
		r.failf("%w", err)
	case more:
		r.line++
		r.parse(r.lines.Bytes())
	case r.line != r.shard.Records:
		r.failf("the shard has %d records, and the manifest says %d", r.line, r.shard.Records)
	default:
		r.close()
	}
}

func (r *shardReader) parse(line []byte) {
	if r.share.surelyLacks(line) {
		return
	}
	if err := r.parser.parse(line); err != nil {
		r.failf("%w", err)
	}
	r.waiting = r.share.has(r.parser.kind)
}

// openShard reads the shard twice, so that no damaged byte reaches the blob.
func (r *shardReader) openShard() (err error) {
	if r.file, err = r.shard.open(r.folder); err != nil {
		return err
	}
	sum := sha256.New()
	unread := io.NewSectionReader(r.file, 0, r.shard.Bytes)
	for err == nil {
		var n int
		if err = r.ctx.Err(); err == nil {
			n, err = unread.Read(r.buffer)
		}
		sum.Write(r.buffer[:n])
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if hex.EncodeToString(sum.Sum(nil)) != r.shard.SHA256 {
		return fmt.Errorf("the shard %s is damaged: it fails its checksum", r.file.Name())
	}
	r.content = stream.New(r.ctx, io.NewSectionReader(r.file, 0, r.shard.Bytes), r.config)
	r.lines = bufio.NewScanner(r.content)
	r.lines.Buffer(r.buffer, maxRecordBytes)
	return nil
}

// failf blames the line that was read last.
func (r *shardReader) failf(format string, args ...any) {
	place := filepath.Join(r.folder, r.shard.Name)
	if r.line > 0 {
		place += fmt.Sprintf(":%d", r.line)
	}
	if r.err == nil {
		r.err = fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
	}
}

// checkDocs fails unless docs ascend from floor and stay below end. It returns
// the floor of those that follow.
func (r *shardReader) checkDocs(docs []uint32, floor, end uint32) uint32 {
	for _, doc := range docs {
		switch {
		case doc >= end:
			r.failf("there is no document %d: the export has %d", doc, end)
		case doc < floor:
			r.failf("document %d follows %d, but they must ascend", doc, floor-1)
		}
		floor = doc + 1
	}
	return floor
}

// finish reports a record that is left over.
func (r *shardReader) finish() error {
	if next := r.peek(); next != nil {
		r.failf("a record of %s is out of place, or more than the manifest counts", next.kind)
	}
	return r.err
}

func (r *shardReader) close() {
	if r.content != nil {
		r.content.Close()
	}
	if r.file != nil {
		r.file.Close()
	}
	r.content = nil
	r.file = nil
}

// open checks that the shard is there, and has its size.
func (s Shard) open(folder string) (*fault.File, error) {
	f, size, err := openRegular(filepath.Join(folder, s.Name))
	if err != nil {
		return nil, fmt.Errorf("a shard is missing or unreadable: %w", err)
	}
	if size != s.Bytes {
		f.Close()
		return nil, fmt.Errorf("the shard %s is damaged: it has %d bytes, and the manifest says %d", f.Name(), size, s.Bytes)
	}
	return f, nil
}
