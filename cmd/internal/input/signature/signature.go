// Package signature tells by its first bytes a file that is not the text that it
// might pass for, and knows how to convert it.
package signature

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
)

// Class groups the kinds of file by what passing over one means.
type Class uint8

// The classes.
const (
	// Binary files, such as images and PDFs, are common beside documents.
	Binary Class = iota
	// Archive files hold other files.
	Archive
	// Records are in a format for data sets.
	Records
	// Index files are ftsblob's own, or another engine's.
	Index
	// Pointer files stand in for data that was never fetched.
	Pointer
)

// Kind is a format.
type Kind struct {
	Name   string // with its article
	Advice string
	Class  Class
}

// Err says that a file is of this kind.
func (k *Kind) Err() error { return fmt.Errorf("this is %s; %s", k.Name, k.Advice) }

// Parquet is the one kind that package input reads.
var Parquet = &Kind{"a Parquet file", "it is read with --input-format parquet", Records}

func records(name, tool string) *Kind {
	return &Kind{name, "convert it to Parquet or JSON Lines, as with " + tool, Records}
}

func packed(name, command string) *Kind {
	return &Kind{name, "unpack it first, as with " + command, Archive}
}

var (
	blob   = &Kind{"a blob, and so already indexed", `"ftsblob merge" joins blobs`, Index}
	ciff   = &Kind{"a CIFF file, and so already indexed", `"ftsblob build" takes it as its only input, if its name ends in .ciff or .ciff.gz`, Index}
	arrow  = records("an Arrow file", "pyarrow, or the to_parquet of Hugging Face's datasets")
	rData  = records("a data file of R", "R's arrow package")
	stats  = records("a data file of SPSS, Stata or SAS", "pandas")
	pdf    = &Kind{"a PDF", "extract its text, as with pdftotext", Binary}
	tar    = packed("a tar archive", "tar -xf")
	lz4    = packed("compressed with lz4", "lz4 -d")
	twice  = packed("compressed twice", "gzip, zstd, bzip2 or xz")
	image  = &Kind{"an image", "extract its text, as with tesseract", Binary}
	duckDB = &Kind{"a DuckDB database", "export a table with COPY and FORMAT parquet", Records}
	pickle = records("a Python pickle", "pandas")
)

// Each signature has a byte that text lacks, or is too long to start text by chance.
var signatures = []struct {
	offset int
	magic  string
	kind   *Kind
}{
	{0, "PAR1\x15", Parquet},
	{0, "FTSBLOB\x00", blob},
	{0, "ARROW1\x00", arrow},
	{0, "FEA1\x00", arrow},
	{0, "Obj\x01", records("an Avro file", "fastavro or DuckDB")},
	{0, "SEQ\x06", records("a SequenceFile of Hadoop", "Spark")},
	{0, "RCF\x01", records("an RCFile of Hive", "Spark")},
	{0, "SQLite format 3\x00", &Kind{"an SQLite database", "export a table, as with sqlite3 -json", Records}},
	{0, "PGDMP\x01", &Kind{"a dump of PostgreSQL", "restore it, and export a table with COPY and FORMAT csv", Records}},
	{0, "\x6d\xe2\x99\x81", &Kind{"an archive of mongodump", "restore it, and export a collection with mongoexport", Records}},
	{0, "\x00\x01\x00\x00Standard ", &Kind{"an Access database", "export a table, as with mdb-export", Records}},
	{0, "\x89HDF\r\n", records("an HDF5 file", "pandas")},
	{0, "\x93NUMPY", records("a NumPy array", "pandas")},
	{0, "\x80\x04\x95", pickle},
	{0, "\x80\x05\x95", pickle},
	{0, "RDX2\nX\n\x00", rData},
	{0, "RDX3\nX\n\x00", rData},
	{0, "X\n\x00\x00\x00\x02\x00", rData},
	{0, "X\n\x00\x00\x00\x03\x00", rData},
	{0, "$FL2@(#)", stats},
	{0, "<stata_dta><header>", stats},
	{12, "\xc2\xea\x81\x60\xb3\x14\x11\xcf", stats},
	{0, "PK\x03\x04", &Kind{"a zip archive or an Office file", "unpack it with unzip, or save it as CSV or text", Archive}},
	{0, "\xd0\xcf\x11\xe0", &Kind{"an Office file", "save it as CSV or text", Binary}},
	{0, "%PDF-1.", pdf},
	{0, "%PDF-2.", pdf},
	{0, "\x1f\x8b\x08", twice},
	{0, "\x28\xb5\x2f\xfd", twice},
	{0, "\xfd7zXZ\x00", twice},
	{4, "1AY&SY", twice},
	{0, "\x04\x22\x4d\x18", lz4},
	{0, "\x02\x21\x4c\x18", lz4},
	{0, "\xff\x06\x00\x00sNaPpY", packed("compressed with Snappy", "snzip -d")},
	{0, "\x82SNAPPY\x00", packed("compressed with Snappy", "snzip -d")},
	{0, "\x89LZO\x00", packed("compressed with lzop", "lzop -d")},
	{0, "LZIP\x01", packed("compressed with lzip", "lzip -d")},
	{0, "\x5d\x00\x00\x80\x00", packed("compressed with lzma", "xz -d")},
	{0, "\x1f\x9d", packed("compressed with compress", "gzip -d")},
	{0, "7z\xbc\xaf", packed("a 7z archive", "7z x")},
	{0, "Rar!\x1a\x07", packed("a RAR archive", "unrar x")},
	{257, "ustar\x00", tar},
	{257, "ustar  \x00", tar},
	{0, "\x7fELF", &Kind{"a program", "strings extracts its text", Binary}},
	{0, "\x89PNG", image},
	{0, "\xff\xd8\xff", image},
}

// patterns are the signatures that vary. Their prefix spares most files the search.
var patterns = []struct {
	prefix  string
	pattern *regexp.Regexp
	kind    *Kind
}{
	{"INFFTS", regexp.MustCompile(`^INFFTS\d\d(?s:.)\x00\x00\x00`), blob},
	{"ftsblob folder ", regexp.MustCompile(`^ftsblob folder \d+\n\{`), &Kind{"the manifest of a segment folder", `"ftsblob merge" makes one blob of that folder`, Index}},
	{"ORC", regexp.MustCompile(`^ORC(?s:.){0,64}[\x00-\x08]`), records("an ORC file", "pyarrow or Spark")},
	{"PARE", regexp.MustCompile(`^PARE(?s:.){1,3}\x00`), Parquet},                         // encrypted, and the size of a first module
	{"\xff\xff\xff\xff", regexp.MustCompile(`^(?s:.){5,7}\x00(?s:.)\x00\x00\x00`), arrow}, // a stream: a message's size, and its root's offset
	{"version https://", regexp.MustCompile(`^version https://(git-lfs|hawser)\.github\.com/spec/v1\r?\n(ext-.*\n)*oid sha256:\w+\r?\nsize \d+\s*$`),
		&Kind{"a Git LFS pointer, not the data", `"git lfs pull" fetches that`, Pointer}},
	{"/annex/objects/", regexp.MustCompile(`^/annex/objects/[A-Z0-9_]+-\S*-\S+\s*$`),
		&Kind{"a git-annex pointer, not the data", `"git annex get" fetches that`, Pointer}},
}

// HeadBytes is how much of a file Of needs.
const HeadBytes = 512

// Of returns the kind of the file that starts with head, or nil.
func Of(head []byte) *Kind {
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.magic)) {
			return s.kind
		}
	}
	for _, p := range patterns {
		if bytes.HasPrefix(head, []byte(p.prefix)) && p.pattern.Match(head[:min(len(head), HeadBytes)]) {
			return p.kind
		}
	}
	if isDuckDB(head) {
		return duckDB
	}
	if isCIFF(head) {
		return ciff
	}
	return nil
}

// isDuckDB looks for "DUCK" between a checksum and a version, each of 8 bytes.
func isDuckDB(head []byte) bool {
	return len(head) >= 20 && string(head[8:12]) == "DUCK" && string(head[14:20]) == "\x00\x00\x00\x00\x00\x00"
}

// isCIFF looks for how a header starts: its size, version 1, and the tag of its count of lists or documents.
func isCIFF(head []byte) bool {
	_, sizeBytes := binary.Uvarint(head[:min(len(head), 2)])
	fields := head[max(sizeBytes, 0):]
	return sizeBytes > 0 && (bytes.HasPrefix(fields, []byte("\x08\x01\x10")) || bytes.HasPrefix(fields, []byte("\x08\x01\x18")))
}
