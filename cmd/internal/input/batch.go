package input

import (
	"bytes"
	"cmp"
	"errors"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/chunk"
	"github.com/ftsblob/ftsblob/cmd/internal/input/columnar"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// This file has the quick way through an uncompressed file. Its chunks are parsed side by
// side, each up to the first record that is in any way unusual. One is taken only if it
// starts just where the parser stands. The parser reads all the rest, so it alone gives
// warnings and errors, and changes the schema.

// Batch is many records at once.
type Batch struct {
	*columnar.Batch
	// Release must be called once, from any goroutine, when the cells are no longer needed.
	// It does not wait. The reader has only so many batches, and waits for one to come back.
	Release func()
}

// lineWise is a parser whose input can also be parsed from the start of a line in its midst.
type lineWise interface {
	parser
	// atLineStart reports whether it stands at one, and carries nothing over to it.
	atLineStart() bool
	// nextLine returns the number of that line, and passLines moves on by some.
	nextLine() int64
	passLines(lines int64)
	// fork returns a maker of parsers that know what this one knows now. Each is for
	// one chunk and a reader of its own, and they may run at once.
	fork() func(*Reader) lineWise
}

// parsed is what became of a chunk.
type parsed struct {
	columnar.Batch
	class     charset.Class
	bytes     int // from the chunk's start, that the records came from
	lines     int64
	textBytes int64
	emptyRows int64
}

type inputChunk = chunk.Chunk[parsed]

const (
	// longestLine is the most that a chunk waits for. The window takes longer lines.
	longestLine = 64 << 20
	// longestCopied is the same where cells are copied, and so held twice. It is too
	// short for more values than a stored cell can hold.
	longestCopied = 4 << 20
	// A chunk is useful if at least one part in so many of it is taken.
	usefulPart = 4
	// After so many others in a row, the parser goes on alone for a while.
	mostMisses = 8
)

// shortcut is the state of the quick way through the current input.
type shortcut struct {
	parser lineWise // nil if there is no such way
	file   *stream.File
	chunks *chunk.Sequence[parsed] // nil during a pause

	startAt  int64 // the offset before which there is no use in looking for a chunk
	pause    int64
	lessons  int // those that the chunks' parsers know
	misses   int
	useful   int
	anyBytes atomic.Bool // the encoding need not be checked
}

// NextBatch returns up to most of the records that Next would give, or false if the
// next record must come from Next. A batch brings no new column.
func (r *Reader) NextBatch(most uint32) (Batch, bool) {
	s := r.shortcut
	if s == nil || r.err != nil {
		return Batch{}, false
	}
	if !r.decoder.PassesBytesOn() {
		r.endShortcut()
		return Batch{}, false
	}
	if !s.parser.atLineStart() {
		return Batch{}, false
	}
	offset := r.offset()
	if offset < s.startAt || r.ctx.Err() != nil {
		return Batch{}, false
	}
	c := r.chunkAt(offset, most)
	if c == nil {
		return Batch{}, false
	}
	if err := r.passChunk(c); err != nil {
		c.Release()
		r.err = r.locate(err)
		return Batch{}, false
	}
	return Batch{&c.Parsed.Batch, c.Release}, true
}

// chunkAt takes the chunk that starts at offset, if there is one and it can be used.
func (r *Reader) chunkAt(offset int64, most uint32) *inputChunk {
	s := r.shortcut
	if s.chunks == nil && !r.startChunks(offset) {
		return nil
	}
	s.anyBytes.Store(r.decoder.Takes(charset.AnyBytes))
	for s.lessons == r.lessons && s.misses < mostMisses {
		c := s.chunks.First()
		if c == nil {
			break
		}
		hasText := len(c.Text) > 0
		if hasText && c.Start > offset {
			s.startAt = c.Start
			return nil
		}
		s.chunks.Take()
		if !hasText {
			c.Release()
			continue
		}
		p := &c.Parsed
		fits := c.Start == offset && p.Records > 0 && uint32(p.Records) <= most && r.decoder.Takes(p.class)
		if fits && p.bytes*usefulPart >= len(c.Text) {
			s.misses = 0
			s.useful++
		} else {
			s.misses++
		}
		if fits {
			return c
		}
		c.Release()
	}
	r.pauseChunks(offset)
	return nil
}

// startChunks reports whether enough of the file is left to be worth it.
func (r *Reader) startChunks(offset int64) bool {
	s := r.shortcut
	size := cmp.Or(r.stretchEnd, s.file.Size())
	if size-offset < int64(r.chunks.Range) {
		r.endShortcut()
		return false
	}
	job := chunk.Job[parsed]{File: s.file, From: offset, To: size}
	parse := r.cutLines
	job.LongestLine = min(r.options.MaxDocumentBytes, longestLine)
	if !r.cutsInPlace() {
		parse = r.forkParser()
		job.LongestLine = int(min(int64(job.LongestLine), longestCopied, r.chunks.Shared/2))
	}
	job.Parse = func(c *inputChunk) {
		c.Parsed.class = charset.AnyBytes
		if !s.anyBytes.Load() {
			c.Parsed.class = charset.Classify(c.Text)
		}
		parse(c)
	}
	s.chunks = r.chunks.Read(job)
	s.lessons = r.lessons
	s.misses = 0
	s.useful = 0
	return true
}

// pauseChunks drops what was read ahead. The pause doubles while that is more than was
// of use, so an input that is unusual throughout loses little.
func (r *Reader) pauseChunks(offset int64) {
	s := r.shortcut
	s.chunks.Stop()
	s.chunks = nil
	if s.useful > r.chunks.Chunks {
		s.pause = 0
	} else if s.misses == mostMisses {
		s.pause = max(s.pause, int64(r.chunks.Chunks*r.chunks.Range))
	}
	s.startAt = offset + s.pause
	s.pause = max(2*s.pause, int64(r.chunks.Range))
}

// passChunk moves everything on, as if the parser had read the chunk's records.
func (r *Reader) passChunk(c *inputChunk) error {
	s := r.shortcut
	p := &c.Parsed
	if err := r.moveTo(c.Start+int64(p.bytes), p.lines); err != nil {
		return err
	}
	s.parser.passLines(p.lines)
	r.stats.Records += int64(p.Records)
	r.stats.TextBytes += p.textBytes
	r.stats.EmptyRows += p.emptyRows
	return nil
}

// offset returns that of the window in the current input, whose bytes the decoder passes on.
func (r *Reader) offset() int64 {
	return r.input.stream.File().Offset() - int64(r.raw.Held()+len(r.window.Bytes()))
}

// moveTo takes the window to the start of a line, which counts as so many further on.
func (r *Reader) moveTo(offset, lines int64) error {
	if err := r.input.stream.File().MoveTo(offset); err != nil {
		return err
	}
	r.raw.Forget()
	r.decoder.Moved(lines - int64(bytes.Count(r.window.Bytes(), []byte{'\n'})))
	r.window.Reset(r.decoder, r.options.MaxDocumentBytes)
	return nil
}

// offerShortcut is for the parser of an input that was just opened.
func (r *Reader) offerShortcut(in *openInput, p parser) {
	byLine, ok := p.(lineWise)
	if !ok || in.stream.File() == nil || in.remote != nil { // each chunk of an object would be a request
		return
	}
	r.shortcut = &shortcut{parser: byLine, file: in.stream.File()}
	if r.chunks.Readers == 0 && !r.cutsInPlace() {
		r.shortcut = nil // one thread would only add a copy to its work
	}
}

func (r *Reader) endShortcut() {
	if s := r.shortcut; s != nil && s.chunks != nil {
		s.chunks.Stop()
	}
	r.shortcut = nil
}

func (r *Reader) cutsInPlace() bool {
	_, isLines := r.shortcut.parser.(*lineParser)
	return isLines && !r.options.StripHTML && len(r.schema.columns) == 1
}

// cutLines parses a chunk of plain lines.
func (r *Reader) cutLines(c *inputChunk) {
	p := &c.Parsed
	limit := r.options.MaxDocumentBytes
	if !p.CutLines(c.Text, c.Reserve) || len(c.Text) > limit && p.Columns[0].Longest() > limit {
		p.Records = 0
	}
	p.bytes = len(c.Text)
	p.lines = int64(p.Records)
	p.emptyRows = 0
	p.textBytes = int64(p.Columns[0].Bytes())
}

// forkParser returns what parses a chunk as the parser would now.
func (r *Reader) forkParser() func(*inputChunk) {
	newParser := r.shortcut.parser.fork()
	options := r.options
	options.Warn = func(string) {}
	known := &schema{columns: r.schema.columns, asked: r.schema.asked}
	toldOfSpace := r.toldOfSpace
	return func(c *inputChunk) {
		fork := &Reader{options: options, schema: known, hasIDs: r.hasIDs, partitions: r.partitions, isFork: true}
		fork.warnings = make(map[warningKind]int)
		fork.toldOfSpace = toldOfSpace
		fork.record.prepare(options, known)
		fork.window.ShowPart(c.Text, options.MaxDocumentBytes)
		fork.parseChunk(c, newParser(fork))
		fork.record.reset(0)
	}
}

var errUnusual = errors.New("only the reader's own parser may do this")

// learn comes before anything that a parser would remember for later records. A fork
// must leave that undone, and the reader's own parser makes the forks out of date.
func (r *Reader) learn() error {
	r.lessons++
	if r.isFork {
		return errUnusual
	}
	return nil
}

// isBloated is true for a batch that is many times its text, as with columns that are mostly empty.
func (p *parsed) isBloated() bool {
	const mostGrowth = 4
	cells := int64(p.Records) * int64(len(p.Columns))
	return p.textBytes+cells*columnar.OffsetBytes > int64(mostGrowth*p.bytes+headBytes)
}

// parseChunk is for a fork. It copies records until one is unusual.
func (r *Reader) parseChunk(c *inputChunk, byLine lineWise) {
	p := &c.Parsed
	p.Reset(len(r.schema.columns))
	p.bytes = 0
	p.textBytes = 0
	firstLine := byLine.nextLine()
	records := r.withStripping(byLine)
	for held := len(c.Text); !p.isBloated() && c.Reserve(held); held = p.Held() {
		if records.next() != nil || !byLine.atLineStart() || r.lessons > 0 || len(r.warnings) > 0 {
			return
		}
		p.textBytes += r.record.textBytes()
		r.record.copyTo(&p.Batch)
		p.bytes = len(c.Text) - len(r.window.Bytes())
		p.lines = byLine.nextLine() - firstLine
		p.emptyRows = r.stats.EmptyRows
	}
}
