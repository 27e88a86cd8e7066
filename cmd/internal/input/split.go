package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"github.com/ftsblob/ftsblob/cmd/internal/input/parquetscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/internal/fspath"
)

const (
	// The columns are settled from so many records, or from those that have so much text.
	settleRecords = 1000
	settleBytes   = 4 << 20
	// searchFactor is how many times as far a name that was asked for is looked for.
	searchFactor = 100

	// mostPieces bounds the list that a part is.
	mostPieces = 50_000
	// mostOpened is how many large files are opened side by side.
	mostOpened = 8
	// A file that cannot be cut draws a warning if it is so many times a part.
	oversizeFactor = 4
)

// Split cuts the inputs into parts of about partBytes, at least one, and gives them to each
// in order. Their records are those of Open, or else one of them fails. It reads the first
// records, and the start or the footer of each file that is to be cut.
func Split(ctx context.Context, paths []string, o Options, partBytes int64, each func(Part) error) (Settled, error) {
	if partBytes < 1 {
		return Settled{}, errors.New("--part-bytes must be positive")
	}
	r, err := newReader(ctx, o)
	if err != nil {
		return Settled{}, err
	}
	p, err := r.planParts(paths)
	if err != nil {
		return Settled{}, err
	}
	settled, err := r.settle(p)
	if err != nil {
		return Settled{}, err
	}
	s := splitter{reader: r, settled: settled, partBytes: partBytes, each: each}
	if s.folder, err = os.Getwd(); err != nil {
		return Settled{}, err
	}
	return settled, s.split(p)
}

// planParts is plan, for inputs that others will read.
func (r *Reader) planParts(paths []string) (*plan, error) {
	const advice = "each task of a plan reads its own part, so the input must be a file or a folder"
	if slices.Contains(paths, stdinPath) {
		return nil, errors.New("standard input: " + advice)
	}
	for _, name := range paths {
		if shown := object.Show(name); shown != name {
			return nil, fmt.Errorf("%q: a plan holds no secret, so it takes no URL with a query or a password; copy the file to S3 or to a shared disk", shown)
		}
	}
	p, err := r.plan(paths)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(p.roots, root.isReadOnce); i >= 0 {
		return nil, fmt.Errorf("%s is a pipe or a descriptor: %s", position{name: p.roots[i].path}, advice)
	}
	return p, nil
}

// settle reads the first records, makes the checks that they allow, and closes the reader.
func (r *Reader) settle(p *plan) (Settled, error) {
	defer r.Close()
	r.muted = func(kind warningKind) bool { return kind == skippedRecord || kind == skippedFile } // their tasks tell
	r.mostSkipped = searchFactor * settleRecords
	err := r.follow(p)
	for err == nil && !r.hasSampled() {
		_, err = r.Next()
	}
	switch {
	case errors.Is(err, io.EOF):
		err = r.checkNamed()
	case err == nil:
		err = r.checkSample()
	}
	if err != nil {
		return Settled{}, err
	}
	s := Settled{Columns: r.Columns(), HasIDs: r.hasIDs, WholeFiles: r.pathIDs, ToldOfSpace: r.toldOfSpace}
	for _, f := range r.schema.fields {
		if r.schema.asked || f.isID || len(f.columns) == 0 {
			continue
		}
		if f.skipped || f.blanked { // a part could not tell whether it comes before that text
			return Settled{}, fmt.Errorf("%.80q has numbers or blanks before its first text, which a build would leave out and a plan cannot; name all columns with --columns", f.name)
		}
		s.Fields = append(s.Fields, exact(f.name))
	}
	return s, nil
}

// hasSampled reports whether enough records were read to settle the columns.
func (r *Reader) hasSampled() bool {
	reaches := func(factor int64) bool {
		return r.stats.Records >= factor*settleRecords || r.stats.TextBytes >= factor*settleBytes
	}
	if !reaches(1) {
		return false
	}
	return reaches(searchFactor) || len(r.schema.missing()) == 0 && r.checkNamed() == nil
}

func (r *Reader) checkNamed() error {
	if r.options.CheckColumns == nil {
		return nil
	}
	return r.options.CheckColumns(r.schema.columns)
}

// checkSample is finish, for records that are only the first.
func (r *Reader) checkSample() error {
	first := fmt.Sprintf("the first %s records", humanize.Comma(r.stats.Records))
	if len(r.schema.columns) == 0 {
		return fmt.Errorf("no field holds text in %s; choose with --columns from %s%s", first, quoteNames(r.schema.fieldNames()), r.schema.weightsHint())
	}
	if err := r.checkNamed(); err != nil {
		return fmt.Errorf("%w, in %s; if later ones have it, name all columns with --columns", err, first)
	}
	if names := r.schema.missing(); len(names) > 0 {
		r.options.Warn(fmt.Sprintf("%s have no field %s, only %s; if no later one has, its column will be empty", first, quoteNames(names), quoteNames(r.schema.fieldNames())))
	}
	r.warnOfUnknownEncoding()
	r.warnOfWhole()
	r.warnOfPassedOver()
	return nil
}

// splitter fills parts with pieces, one part after another.
type splitter struct {
	reader    *Reader // which has settled the columns
	settled   Settled
	folder    string // the working directory
	partBytes int64
	each      func(Part) error

	cuts  []*fileCut // of the files whose pieces are in no part yet, in order
	part  Part
	bytes int64 // of part
}

// fileCut is what becomes of one file.
type fileCut struct {
	done     sync.WaitGroup
	pieces   []Piece
	warnings []string
	err      error
}

func (s *splitter) split(p *plan) error {
	r := s.reader
	r.muted = nil
	ctx, cancel := context.WithCancel(r.ctx)
	defer func() {
		cancel()
		for _, c := range s.cuts {
			c.done.Wait()
		}
	}()
	seen := r.opened
	for file := range p.inputs(ctx, new(Stats)) {
		r.at = position{name: file.path}
		whole, err := s.pin(file)
		whole.Seen = seen > 0
		seen--
		switch {
		case err == nil:
			s.startCut(ctx, whole)
		case file.wholeFile && file.url == "" && r.options.SkipBad:
			r.warn(skippedRecord, r.at, "skipped: %v", withoutPath(err))
		default:
			return r.locate(err)
		}
		if err := s.takeCuts(mostOpened - 1); err != nil {
			return err
		}
	}
	if err := cmp.Or(ctx.Err(), s.takeCuts(0)); err != nil {
		return err
	}
	return s.each(s.part)
}

// startCut does not wait for a large file to be opened, since that takes long on object storage.
func (s *splitter) startCut(ctx context.Context, whole Piece) {
	c := &fileCut{pieces: []Piece{whole}}
	s.cuts = append(s.cuts, c)
	if s.settled.WholeFiles || s.partsFor(whole.Size) < 2 {
		return
	}
	c.done.Go(func() {
		o := s.reader.options
		o.Warn = func(message string) { c.warnings = append(c.warnings, message) }
		if c.pieces, c.err = s.cut(ctx, whole, o); c.err != nil {
			return
		}
		largest := slices.MaxFunc(c.pieces, func(a, b Piece) int { return cmp.Compare(a.Bytes, b.Bytes) }).Bytes
		if largest/oversizeFactor >= s.partBytes {
			o.Warn(fmt.Sprintf("%s: one task must read %s of it; only plain lines and JSON Lines in uncompressed UTF-8 are cut, and Parquet between row groups",
				position{name: string(whole.Path)}, humanize.IBytes(uint64(largest))))
		}
	})
}

// takeCuts puts the pieces of all but the last so many files into parts.
func (s *splitter) takeCuts(left int) error {
	for ; len(s.cuts) > left; s.cuts = s.cuts[1:] {
		c := s.cuts[0]
		c.done.Wait()
		for _, message := range c.warnings {
			if s.reader.countWarning(largeFile) {
				s.reader.options.Warn(message)
			}
		}
		if c.err != nil {
			return c.err
		}
		for _, piece := range c.pieces {
			if err := s.add(piece); err != nil {
				return err
			}
		}
	}
	return nil
}

// add starts another part if that keeps this one nearer to its size.
func (s *splitter) add(piece Piece) error {
	pieces := s.part.Pieces
	isFull := s.bytes >= s.partBytes || s.bytes+piece.Bytes/2 > s.partBytes || len(pieces) == mostPieces
	if len(pieces) > 0 && (isFull || piece.From > 0) {
		if err := s.each(s.part); err != nil {
			return err
		}
		s.part = Part{}
		s.bytes = 0
	}
	s.part.Pieces = append(s.part.Pieces, piece)
	s.bytes += piece.Bytes
	return nil
}

// pin returns the piece that is all of a file, as it is now.
func (s *splitter) pin(file source) (piece Piece, err error) {
	if file.err != nil {
		return piece, file.err
	}
	piece = Piece{Path: exact(file.path), IsShard: file.isShard, Root: file.root}
	if file.isShard || file.wholeFile {
		piece.ID = exact(file.id)
	}
	piece.Info = object.Info{Size: file.size, Version: file.version}
	if file.url == "" {
		if piece.Info, err = object.Stat(s.reader.ctx, file.path); err != nil {
			return piece, err
		}
	}
	piece.Bytes = piece.Size
	if file.url == "" && !filepath.IsAbs(file.path) {
		piece.Path = exact(fspath.Join(s.folder, file.path))
		if strings.Contains(s.folder, "=") {
			piece.Given = exact(file.path)
		}
	}
	return piece, nil
}

// partsFor returns the number of parts that brings each nearest to its size.
func (s *splitter) partsFor(bytes int64) int64 {
	parts := bytes / s.partBytes
	if bytes%s.partBytes > s.partBytes/2 {
		parts++
	}
	return parts
}

// cut opens a file as its tasks will, to see where it can be cut. It gives at least one piece.
func (s *splitter) cut(ctx context.Context, whole Piece, o Options) ([]Piece, error) {
	if stream.CodecByName(string(whole.Path)) != "" {
		return []Piece{whole}, nil
	}
	o.Threads = 1
	file := whole.source(false)
	file.onlyHead = true
	r, err := newPartReader(ctx, slices.Values([]source{file}), s.settled, o)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	r.input, _ = r.inputs.next()
	r.at = position{name: file.path}
	r.findPartitions(file)
	p, err := r.parserForPiece(r.input)
	if err = cmp.Or(r.checkInput(), err, r.schema.checkSettled()); err != nil {
		return nil, r.locate(err)
	}
	defer r.warnOfUnknownEncoding()
	whole.Seen = true
	if table, ok := p.(*parquetParser); ok {
		return s.cutGroups(whole, table.file.Groups()), nil
	}
	if !r.canCutLines(r.input, p) {
		return []Piece{whole}, nil
	}
	return s.cutEvenly(whole), nil
}

// cutEvenly leaves it to the tasks to find the lines.
func (s *splitter) cutEvenly(whole Piece) (pieces []Piece) {
	piece := whole
	for left := s.partsFor(whole.Size); left > 0; left-- {
		piece.From = piece.To
		piece.Bytes = (whole.Size - piece.From) / left
		piece.To += piece.Bytes
		pieces = append(pieces, piece)
	}
	return pieces
}

func (s *splitter) cutGroups(whole Piece, groups []parquetscan.Group) (pieces []Piece) {
	target := whole.Size / s.partsFor(whole.Size)
	piece := whole
	piece.Bytes = 0
	for _, group := range groups {
		if piece.To > piece.From && piece.Bytes+group.Bytes/2 > target {
			pieces = append(pieces, piece)
			piece.From = piece.To
			piece.Bytes = 0
		}
		piece.To += group.Rows
		piece.Bytes += group.Bytes
	}
	return append(pieces, piece)
}
