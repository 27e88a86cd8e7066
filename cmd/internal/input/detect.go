package input

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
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

func hasCompressedName(path string) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz", ".gzip", ".zst", ".zstd":
		return true
	}
	return false
}

// endsInsideGzipMagic tells a download that failed at once by its name, since it
// has no content to go by. Even gzip of no text has a header.
func endsInsideGzipMagic(path string, content []byte) bool {
	return strings.EqualFold(filepath.Ext(path), ".gz") && (len(content) == 0 || string(content) == "\x1f")
}

// formatByName returns "" if the name does not tell.
func formatByName(path string) string {
	if hasCompressedName(path) {
		path = strings.TrimSuffix(path, filepath.Ext(path))
	}
	return formatsByExtension[strings.ToLower(filepath.Ext(path))]
}

const parquetKind = "a Parquet file"

var binarySignatures = []struct {
	offset      int
	magic, kind string
}{
	{0, "PAR1\x15", parquetKind},
	{0, "PK\x03\x04", "a zip archive or an Office file"},
	{0, "\xd0\xcf\x11\xe0", "an Office file"},
	{0, "%PDF-1.", "a PDF"},
	{0, "%PDF-2.", "a PDF"},
	{0, "\xfd7zXZ\x00", "compressed with xz"},
	{4, "1AY&SY", "compressed with bzip2"},
	{0, "\x04\x22\x4d\x18", "compressed with lz4"},
	{0, "\x1f\x8b\x08", "compressed twice"},
	{0, "7z\xbc\xaf", "a 7z archive"},
	{257, "ustar\x00", "a tar archive"},
	{257, "ustar  \x00", "a tar archive"},
	{0, "SQLite format 3\x00", "an SQLite database"},
	{0, "ARROW1\x00", "an Arrow file"},
	{0, "\x7fELF", "a program"},
	{0, "\x89PNG", "an image"},
	{0, "\xff\xd8\xff", "an image"},
}

// binaryKind names a well-known format that is not text, or returns "".
func binaryKind(head []byte) string {
	for _, s := range binarySignatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.magic)) {
			return s.kind
		}
	}
	return ""
}

// looksBinary reports whether head is not UTF-8 and has many control bytes. A few
// odd bytes do not stop a file from being text.
func looksBinary(head []byte) bool {
	if utf8.Valid(head) {
		return false
	}
	controls := 0
	for _, b := range head {
		if b < '\t' || '\r' < b && b < '\x1b' {
			controls++
		}
	}
	const fewControls, bytesPerControl = 4, 40
	return controls > fewControls && controls*bytesPerControl > len(head) && !charset.Evident(head)
}

// parserFor starts on an input. It returns no parser if the input is empty.
func (r *Reader) parserFor(in *openInput) (parser, error) {
	if in.wholeFile {
		return &fileParser{Reader: r, input: in}, nil
	}
	if in.err != nil {
		return nil, in.err
	}
	r.raw.Reset(in.stream)
	head := r.raw.Peek(charset.HeadBytes)
	if !in.stream.Compressed() && endsInsideGzipMagic(in.path, head) {
		return nil, errors.New("the gzip data is damaged: it is cut short")
	}
	format := r.options.Format
	kind := binaryKind(head)
	switch {
	case format == FormatParquet && len(head) > 0, format == FormatAuto && kind == parquetKind:
		return newParquetParser(r, in)
	case format == FormatAuto && kind != "", format != FormatLines && kind == parquetKind:
		return nil, fmt.Errorf("this is %s, not text; convert or unpack it, or see --input-format", kind)
	case format == FormatAuto:
		format = formatByName(in.path)
		if format == FormatParquet {
			return newParquetParser(r, in)
		}
		if looksBinary(head) && !charset.IsWide(r.encoding) {
			return nil, errors.New("this is binary data, not text; --encoding or --input-format reads it all the same")
		}
	}

	r.decodeText()
	head, whole, err := r.window.Head(headBytes)
	if err != nil || len(head) == 0 {
		return nil, err
	}
	if format == "" {
		format = r.formatByContent(head, whole)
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
func (r *Reader) decodeText() {
	r.decoder = charset.NewReader(&r.raw, r.encoding, func(line int64, message string) {
		r.warn(encodingGuess, position{name: r.at.name, line: line}, "%s", message)
	})
	r.window.Reset(r.decoder, r.options.MaxDocumentBytes)
}

func (r *Reader) formatByContent(head []byte, whole bool) string {
	switch {
	case len(r.options.Header) > 0:
		return FormatCSV
	case looksLikeJSON(head, whole, r.options.checkPlainText(FormatLines) != nil):
		return FormatJSONL
	case r.options.Delimiter != "" || r.holdsTable(head, whole):
		return FormatCSV
	}
	if len(r.options.Columns) == 0 && bytes.HasPrefix(head, []byte(`{"`)) {
		r.warn(layoutGuess, r.at, "read as plain lines, though it starts like JSON; --input-format jsonl or lines settles it")
	}
	return FormatLines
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
