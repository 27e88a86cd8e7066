package input

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonshape"
	"github.com/ftsblob/ftsblob/cmd/internal/input/markup"
)

// position is a place in an input. Lines and rows count from 1; 0 is unknown.
type position struct {
	name string // "" is standard input
	line int64
	row  int64 // of a Parquet file
	// In a stretch from the midst of a file, lines count from the byte at origin, and
	// offset is that of the record, or 0.
	origin, offset int64
}

func (p position) String() string {
	where := "standard input"
	if p.name != "" {
		where = strconv.Quote(p.name)
	}
	switch {
	case p.offset > 0:
		return fmt.Sprintf("%s, byte offset %d", where, p.offset)
	case p.line > 0 && p.origin > 0:
		return fmt.Sprintf("%s, line %d counted from byte offset %d", where, p.line, p.origin)
	case p.line > 0:
		return fmt.Sprintf("%s, line %d", where, p.line)
	case p.row > 0:
		return fmt.Sprintf("%s, row %d", where, p.row)
	}
	return where
}

// badRecord is an error that spoils one record and leaves the rest readable.
type badRecord struct {
	cause error
}

func (b badRecord) Error() string { return b.cause.Error() + "; --skip-bad passes over such records" }
func (b badRecord) Unwrap() error { return b.cause }

func (r *Reader) errTooLong() error {
	return fmt.Errorf("the document is larger than the limit of %s, which --max-document-bytes raises",
		humanize.IBytes(uint64(r.options.MaxDocumentBytes)))
}

// locate puts the current position in front of err.
func (r *Reader) locate(err error) error {
	if cancelled := r.ctx.Err(); cancelled != nil {
		return cancelled
	}
	if unknown, ok := errors.AsType[*charset.UnknownError](err); ok {
		r.at = r.atLine(unknown.Line)
	}
	return fmt.Errorf("%s: %w", r.at, withoutPath(err))
}

// atLine returns the position of a line of the current input.
func (r *Reader) atLine(line int64) position {
	return position{name: r.at.name, line: line, origin: r.at.origin}
}

// withoutPath strips the path from an error of the file system, for a message
// that names the path already.
func withoutPath(err error) error {
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one has more to say
		return pathErr.Err
	}
	return err
}

// warningKind groups warnings, so that many of one kind do not hide the others.
type warningKind string

const (
	skippedRecord warningKind = "skipped records"
	encodingGuess warningKind = "encodings"
	layoutGuess   warningKind = "the layout of inputs"
	fieldNotice   warningKind = "fields"
	shardNotice   warningKind = "the fields of shards"
	skippedFile   warningKind = "skipped files"
	wholeFolder   warningKind = "folders"
	oneRecord     warningKind = "files that are one record"
	spacedTerm    warningKind = "terms"
	escapesGuess  warningKind = "escapes"
	largeFile     warningKind = "large files"
)

const maxWarningsOfAKind = 10

func (r *Reader) warn(kind warningKind, at position, format string, args ...any) {
	if (r.muted == nil || !r.muted(kind)) && r.countWarning(kind) {
		r.options.Warn(at.String() + ": " + fmt.Sprintf(format, args...))
	}
}

// countWarning reports whether one more of a kind is to be shown.
func (r *Reader) countWarning(kind warningKind) bool {
	r.warnings[kind]++
	if r.warnings[kind] == maxWarningsOfAKind+1 {
		r.options.Warn("further warnings about " + string(kind) + " are not shown")
	}
	return r.warnings[kind] <= maxWarningsOfAKind
}

// warnOfWhole says what the records so far show of all the inputs.
func (r *Reader) warnOfWhole() {
	r.warnOfFiles()
	r.warnOfLoneObjects()
	r.warnOfMarkup()
}

func (r *Reader) warnOfPassedOver() {
	if names := r.schema.passedOver(); len(names) > 0 {
		r.options.Warn("fields with no text are not indexed unless --columns names them: " + quoteNames(names) + r.schema.weightsHint())
	}
}

// warnOfLoneObjects speaks once for all .json files that were one object each,
// since a folder may have a million.
func (r *Reader) warnOfLoneObjects() {
	if r.loneObjects.files == 0 {
		return
	}
	others := ""
	if r.loneObjects.files > 1 {
		others = fmt.Sprintf(", and so it is with %d more", r.loneObjects.files-1)
	}
	r.options.Warn(fmt.Sprintf("%s: the whole file is one record%s; %s", position{name: r.loneObjects.first}, others, jsonshape.GeneralAdvice))
	r.loneObjects = tally{}
}

// noteMarkup counts the cells of a record that are HTML. Whole files and plain lines
// have checks of their own.
func (r *Reader) noteMarkup() {
	if _, isLines := r.parser.(*lineParser); isLines || r.pathIDs || r.options.StripHTML {
		return
	}
	for column, text := range r.record.Cells {
		if column == len(r.markupCells) {
			r.markupCells = append(r.markupCells, 0)
		}
		if markup.IsFragment(text) {
			r.markupCells[column]++
		}
	}
}

// warnOfMarkup names the columns that are HTML in most of the first records.
func (r *Reader) warnOfMarkup() {
	var names []string
	for column, cells := range r.markupCells {
		name := r.schema.columns[column]
		if 2*int64(cells) > min(r.stats.Records, sampleRecords) && r.options.Indexes(name) {
			names = append(names, name)
		}
	}
	if len(names) > 0 {
		r.options.Warn("the tags and entities of HTML are indexed as words in " + quoteNames(names) + "; --strip-html keeps only the text")
	}
}

// warnOfUnknownEncoding speaks for the input that has just ended.
func (r *Reader) warnOfUnknownEncoding() {
	if r.decoder == nil {
		return
	}
	if unknown, ok := errors.AsType[*charset.UnknownError](r.decoder.Unknown()); ok && !r.toldOfEncoding {
		r.warn(encodingGuess, r.atLine(unknown.Line), "indexed byte for byte: %v", unknown)
	}
	r.decoder = nil
}

// quoteNames lists names for a message, within a few lines.
func quoteNames(names []string) string {
	const maxShown = 40
	var quoted []string
	for _, name := range names[:min(len(names), maxShown)] {
		quoted = append(quoted, fmt.Sprintf("%.80q", name))
	}
	if len(names) > maxShown {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-maxShown))
	}
	return strings.Join(quoted, ", ")
}
