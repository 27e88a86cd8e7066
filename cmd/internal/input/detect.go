package input

import (
	"bytes"
	"errors"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/doubt"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/markup"
	"github.com/ftsblob/ftsblob/cmd/internal/input/signature"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// How much of an input is looked at before it is read.
const (
	headBytes     = 64 << 10  // for its format and line ends
	sampleBytes   = 256 << 10 // for its fields
	sampleRecords = 100
)

var formatsByExtension = map[string]string{
	".jsonl": FormatJSONL, ".ndjson": FormatJSONL, ".json": FormatJSONL,
	".csv": FormatCSV, ".psv": FormatCSV,
	".tsv": FormatTSV, ".tab": FormatTSV,
	".parquet": FormatParquet, ".pq": FormatParquet,
}

// withoutCodec takes an extension such as .gz off a path.
func withoutCodec(path string) string {
	if stream.CodecByName(path) != "" {
		return strings.TrimSuffix(path, filepath.Ext(path))
	}
	return path
}

// formatByName returns "" if the name does not tell.
func formatByName(path string) string {
	return formatsByExtension[strings.ToLower(filepath.Ext(withoutCodec(path)))]
}

// looksBinary reports whether head is not UTF-8 and has many control bytes. A few
// odd bytes do not stop a file from being text.
func looksBinary(head []byte) bool {
	if utf8.Valid(head) {
		return false
	}
	controls := 0
	for _, b := range head {
		if signature.IsControl(b) {
			controls++
		}
	}
	const (
		fewControls     = 4
		bytesPerControl = 40
	)
	return controls > fewControls && controls*bytesPerControl > len(head) && !charset.Evident(head)
}

// parserFor starts on an input. It returns no parser if the input is empty.
func (r *Reader) parserFor(in *openInput) (parser, error) {
	if in.err != nil {
		return nil, in.err
	}
	r.raw.Reset(in.stream)
	head := r.raw.Peek(charset.HeadBytes)
	if in.stream.Codec() == "" {
		if err := stream.CheckStub(in.path, head); err != nil {
			return nil, err
		}
	}
	format := r.options.Format
	kind := signature.OfFile(in.path, head)
	switch {
	case kind == signature.Parquet && (format == FormatAuto || format == FormatParquet), kind == nil && format == FormatParquet && len(head) > 0:
		return newParquetParser(r, in)
	case kind != nil && (format != FormatLines || kind.Class == signature.Index || kind.Class == signature.Pointer):
		return nil, kind.Err()
	case kind != nil:
		r.warn(layoutGuess, r.at, "read as plain lines, though %v", kind.Err())
	case format == FormatAuto:
		format = formatByName(in.path)
		if format == FormatParquet {
			return newParquetParser(r, in)
		}
		if looksBinary(head) && !charset.IsWide(r.encoding) {
			return nil, errors.New("this is binary data, not text; --encoding or --input-format reads it all the same")
		}
	}

	r.decodeText(r.encoding)
	head, whole, err := r.window.Head(headBytes)
	if err != nil || len(head) == 0 {
		return nil, err
	}
	if format == "" {
		format = r.formatByContent(head, whole)
	} else if r.options.Format == FormatAuto {
		r.warnOfWrongName(format, head, whole)
	}
	if r.options.Escapes == EscapesBackslash && (format == FormatLines || format == FormatJSONL) {
		r.warn(layoutGuess, r.at, "--escapes is for CSV and TSV, and this is read as %s; see --input-format", format)
	}
	if format == FormatLines {
		return newLineParser(r)
	}
	if err := r.decoder.RefuseUnknown(); err != nil {
		return nil, err
	}
	if format == FormatJSONL {
		return newJSONParser(r)
	}
	return newTableParser(r, format)
}

// decodeText points the window at the text of r.raw.
func (r *Reader) decodeText(named encoding.Encoding) {
	r.decoder = charset.NewReader(&r.raw, named, func(line int64, message string) {
		r.warn(encodingGuess, r.atLine(line), "%s", message)
	})
	r.window.Reset(r.decoder, r.options.MaxDocumentBytes)
}

func (r *Reader) formatByContent(head []byte, whole bool) string {
	switch {
	case len(r.options.Header) > 0:
		return FormatCSV
	case looksLikeJSON(head, whole, r.options.checkPlainText(FormatLines) != nil):
		return FormatJSONL
	case r.options.Delimiter != "":
		return FormatCSV
	case r.warnOfLongRecords(head):
		return FormatLines
	case r.holdsTable(head, whole):
		return FormatCSV
	}
	if len(r.options.Columns) == 0 && bytes.HasPrefix(head, []byte(`{"`)) {
		r.warn(layoutGuess, r.at, "read as plain lines, though it starts like JSON; --input-format jsonl or lines settles it")
	} else if reason := doubt.Lines(head, whole); reason != "" {
		r.warn(layoutGuess, r.at, "read as plain lines, though %s", reason)
	}
	return FormatLines
}

// warnOfWrongName is for a text whose name gave it its format.
func (r *Reader) warnOfWrongName(format string, head []byte, whole bool) {
	if reason := doubt.Records(head); reason != "" {
		r.warn(layoutGuess, r.at, "read as its name says, though %s", reason)
	} else if format != FormatJSONL && bytes.IndexByte(head, '{') >= 0 && looksLikeJSON(head, whole, false) {
		r.warn(layoutGuess, r.at, "read as a table because of its name, though it looks like JSON; --input-format jsonl or %s settles it", format)
	}
}

// warnOfLongRecords reports whether text is markup, or of another kind whose lines
// are not its records, and says so.
func (r *Reader) warnOfLongRecords(head []byte) bool {
	kind := signature.OfText(head)
	switch {
	case kind != nil:
		r.warn(layoutGuess, r.at, "each line is read as a document, though %v", kind.Err())
	case !markup.Starts(head):
		return false
	case !markup.FitsFirstLine(head):
		r.warn(layoutGuess, r.at, "each line is read as a document, though this looks like markup (HTML, XML or TREC's); "+
			"convert its records to JSON Lines, or make one document of its text with --input-format files --strip-html")
	case !r.options.StripHTML:
		r.warn(layoutGuess, r.at, "this looks like markup, whose tags are indexed as words; --strip-html keeps only the text")
	}
	return true
}

// looksLikeJSON reports whether head starts with two objects, or with as much of
// them as fits. If fields are asked for, the start of one is enough.
func looksLikeJSON(head []byte, whole, wantsFields bool) bool {
	const space = " \t\r\n"
	var scanner jsonscan.Scanner
	if _, err := scanner.Scan(head); errors.Is(err, jsonscan.ErrTooDeep) {
		return true
	}
	if bytes.ContainsAny(head, "[") && noRecords.Match(head) {
		return whole
	}
	head = bytes.TrimLeft(bytes.TrimPrefix(bytes.TrimLeft(head, space), []byte{'['}), space)
	for objects := range 2 {
		if len(head) == 0 || head[0] != '{' {
			return objects > 0 && len(head) == 0
		}
		length, err := scanner.Scan(head)
		if wantsFields || errors.Is(err, jsonscan.ErrIncomplete) {
			return wantsFields || objects > 0 || !whole
		}
		if err != nil {
			return objects > 0
		}
		head = bytes.TrimLeft(head[length:], space+",]\ufeff")
	}
	return true
}
