package input

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// This file reads one of the parts that Split has cut. A stretch of a file is opened at the
// file's start, so that all that is guessed there comes out as in one build, and then moves on.

// Settled is all that the reader of a Part needs to know of the other parts.
type Settled struct {
	// Columns are in the order that one build gives them.
	Columns []string `json:"columns"`
	// Fields are those that became columns by their text, without Options.Columns.
	Fields []exact `json:"fields,omitempty"`
	HasIDs bool    `json:"has_ids,omitempty"`
	// WholeFiles says that each file is one document.
	WholeFiles bool `json:"whole_files,omitempty"`
	// ToldOfSpace says that Split has warned of a weighted term with a space.
	ToldOfSpace bool `json:"told_of_space,omitempty"`
}

// Part is a run of the inputs. It holds no secret.
type Part struct {
	Pieces []Piece `json:"pieces"`
}

// Piece is a file, or a stretch of one.
type Piece struct {
	// Path is absolute, or a URL.
	Path exact `json:"path"`
	object.Info
	// Given is the path as it was given, if that shows other partitions.
	Given exact `json:"given,omitempty"`
	// ID is the id of a file that is a document, or the path of a shard below its folder.
	ID      exact `json:"id,omitempty"`
	IsShard bool  `json:"shard,omitempty"`
	// Root says which of the paths given leads to it.
	Root int `json:"root,omitempty"`
	// A stretch has the lines that start at a byte from From and before To, or those rows
	// of a Parquet file. To is 0 for a whole file.
	From int64 `json:"from,omitempty"`
	To   int64 `json:"to,omitempty"`
	// Bytes is about how much of the file it is.
	Bytes int64 `json:"bytes"`
	// Seen says that Split has given the warnings of the file's start.
	Seen bool `json:"seen,omitempty"`
}

// exact is a name that comes back from JSON as it was. One that is not UTF-8 is quoted as in Go.
type exact string

func (e exact) MarshalText() ([]byte, error) {
	if name := string(e); !utf8.ValidString(name) || strings.HasPrefix(name, `"`) {
		return strconv.AppendQuote(nil, name), nil
	}
	return []byte(e), nil
}

func (e *exact) UnmarshalText(text []byte) (err error) {
	name := string(text)
	if strings.HasPrefix(name, `"`) {
		name, err = strconv.Unquote(name)
	}
	*e = exact(name)
	return err
}

// Bytes returns about how much of the inputs it is, before decompression.
func (p Part) Bytes() (total int64) {
	for i := range p.Pieces {
		total += p.Pieces[i].Bytes
	}
	return total
}

func (p *Piece) isStretch() bool { return p != nil && p.To > 0 }

// OpenPart returns a reader of one part, whose columns are always those of s. The options
// are those that Split had, but for Memory, Threads and Warn.
func OpenPart(ctx context.Context, p Part, s Settled, o Options) (*Reader, error) {
	sources := func(yield func(source) bool) {
		for i := range p.Pieces {
			if !yield(p.Pieces[i].source(s.WholeFiles)) {
				return
			}
		}
	}
	r, err := newPartReader(ctx, sources, s, o)
	if err != nil {
		return nil, err
	}
	r.totalBytes = p.Bytes()
	if err := r.openFirst(); err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

func newPartReader(ctx context.Context, sources iter.Seq[source], s Settled, o Options) (*Reader, error) {
	r, err := newReader(ctx, o)
	if err != nil {
		return nil, err
	}
	r.isPart = true
	r.schema.columns = slices.Clone(s.Columns)
	r.schema.settled = &s
	r.hasIDs = s.HasIDs
	r.pathIDs = s.WholeFiles
	r.toldOfSpace = s.ToldOfSpace
	r.inputs = newQueue(ctx, sources, r.options, &r.bytesRead)
	return r, nil
}

func (p *Piece) source(wholeFile bool) source {
	s := source{path: string(p.Path), id: string(p.ID), root: p.Root, size: p.Size, version: p.Version, wholeFile: wholeFile, isShard: p.IsShard, piece: p}
	if object.IsURL(s.path) {
		s.url = s.path
	}
	return s
}

var errChangedSincePlan = errors.New("the input has changed since the plan was made; plan again")

// checkVersion reports a file of a part that is no longer the one that was planned.
func (s source) checkVersion(ctx context.Context) error {
	if s.piece == nil || s.url != "" && s.size > 0 { // each request checks, if there is any
		return nil
	}
	info, err := object.Stat(ctx, s.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info != s.piece.Info {
		return errChangedSincePlan
	}
	return err
}

// checkInput reports what makes all that was read of the current input unsound.
func (r *Reader) checkInput() error {
	if r.input == nil {
		return nil
	}
	err := r.input.fault()
	switch {
	case r.isPart && errors.Is(err, object.ErrChanged):
		return errChangedSincePlan
	case err != nil, r.input.url != "":
		return err
	}
	return r.input.checkVersion(r.ctx)
}

// cuttable is a parser whose input may be cut between any two lines.
type cuttable interface {
	// hasRecordPerLine reports whether the start of the input says so. It comes before next.
	hasRecordPerLine() bool
}

// parserForPiece is parserFor, for an input of which a part may have only a stretch.
func (r *Reader) parserForPiece(in *openInput) (parser, error) {
	r.stretchEnd = 0
	isSeen := in.piece != nil && in.piece.Seen
	if isSeen {
		r.muted = func(warningKind) bool { return true }
		defer func() { r.muted = nil }()
	}
	p, err := r.parserFor(in)
	r.toldOfEncoding = isSeen && r.decoder != nil && r.decoder.Unknown() != nil
	if _, isParquet := p.(*parquetParser); p == nil || err != nil || isParquet || !in.piece.isStretch() {
		return p, err
	}
	if !r.decoder.PassesBytesOn() {
		return nil, charset.ErrLateGuess
	}
	if !r.canCutLines(in, p) {
		return nil, errChangedSincePlan
	}
	if hasLines, err := r.enterStretch(in); !hasLines {
		return nil, err
	}
	return p, nil
}

// canCutLines reports whether p, which has just been made, can start at any line of its input.
func (r *Reader) canCutLines(in *openInput, p parser) bool {
	byLine, ok := p.(cuttable)
	return ok && in.stream.File() != nil && r.decoder.PassesBytesOn() && byLine.hasRecordPerLine()
}

// enterStretch moves to the first line of a piece, if it has any.
func (r *Reader) enterStretch(in *openInput) (hasLines bool, err error) {
	file := in.stream.File()
	piece := in.piece
	start := r.offset() // after any byte-order mark
	if piece.From > 0 {
		if start, err = lineStart(file, piece.From, piece.To); err != nil || start == piece.To {
			return false, err
		}
		r.at.origin = start
	}
	if r.stretchEnd, err = lineStart(file, piece.To, piece.Size); err != nil {
		return false, err
	}
	if in.remote != nil {
		in.remote.Expect(r.stretchEnd + sampleBytes) // the window reads a little ahead
	}
	file.CountOnly(piece.From, piece.To)
	r.decoder.ReadsStretchOf(file)
	err = r.moveTo(start, 0)
	return err == nil, err
}

// lineStart returns the first offset from one, which is not 0, and before another at which
// a line starts. If there is none, it returns the second.
func lineStart(file io.ReaderAt, from, to int64) (int64, error) {
	const firstStep, lastStep = 16 << 10, 1 << 20
	var text []byte
	for step := int64(firstStep); from < to; step = min(4*step, lastStep) {
		size := int(min(step, to-from))
		text = slices.Grow(text[:0], size)[:size]
		if n, err := file.ReadAt(text, from-1); n < size {
			if errors.Is(err, io.EOF) {
				err = errChangedSincePlan
			}
			return 0, err
		}
		if i := bytes.IndexByte(text, '\n'); i >= 0 {
			return from + int64(i), nil
		}
		from += int64(size)
	}
	return to, nil
}

// markRecord notes the place of the record that starts the window, and reports whether the
// stretch has it.
func (r *Reader) markRecord() bool {
	offset := r.offset()
	if r.at.origin > 0 {
		r.at.offset = offset
	}
	return offset < r.stretchEnd
}
