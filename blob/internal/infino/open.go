package infino

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/crc"
)

// shared is what the columns of a blob have in common.
type shared struct {
	file                 *paged.File
	documents, columns   uint32
	dictionary, postings *summedSection
	declaredTerms        int64
	keys                 format.Lazy[fst.Reader] // each view has its own
}

// Open implements format.Codec.
func (c Codec) Open(f *paged.File, _ []byte, given []format.ColumnInfo) (*format.Blob, error) {
	headerSection := f.AddSection(paged.Section{Name: "header", Span: paged.Span{End: headerBytes}})
	h, err := readHeader(headerSection, f.Size())
	if err != nil {
		return nil, err
	}
	s := &shared{
		file:       f,
		documents:  h.Documents,
		columns:    h.Columns,
		dictionary: addSummedSection(f, paged.Section{Name: "dictionary", Span: paged.Span{Start: h.Dictionary, End: h.Postings}}),
		postings:   addSummedSection(f, paged.Section{Name: "postings", Span: paged.Span{Start: h.Postings, End: h.Directory}, Access: paged.Onward}),
	}
	s.declaredTerms = int64(h.Terms)
	keys, err := s.sparingKeys()
	if err != nil {
		return nil, err
	}
	if keys.Len() != uint64(h.Terms) {
		return nil, headerSection.Corrupt(headerTermsAt, "the header counts %d terms, and the dictionary %d", h.Terms, keys.Len())
	}
	infos, err := s.columnInfos(given)
	if err != nil {
		return nil, err
	}

	directoryEnd := h.Directory + directoryEntryBytes*int64(h.Columns) + crc.Bytes
	directory := addSummedSection(f, paged.Section{Name: "directory", Span: paged.Span{Start: h.Directory, End: directoryEnd}})
	columns, err := s.openColumns(directory, infos)
	if err != nil {
		return nil, err
	}
	b := s.blob(columns)
	if err := c.Traits().CheckBlob(b); err != nil {
		return nil, err
	}
	return b, f.CheckTiling(directory.Section, false)
}

func (s *shared) blob(columns []format.Column) *format.Blob {
	return &format.Blob{
		Documents: s.documents,
		Columns:   columns,
		NewAudit:  func(ctx context.Context) format.Audit { return &audit{ctx: ctx, shared: s} },
		View:      func(view *paged.File) *format.Blob { return s.blobIn(view, columns) },
	}
}

func (s *shared) blobIn(view *paged.File, columns []format.Column) *format.Blob {
	same := &shared{
		file: view, documents: s.documents, columns: s.columns, declaredTerms: s.declaredTerms,
		dictionary: s.dictionary.in(view), postings: s.postings.in(view),
	}
	viewed := make([]format.Column, len(columns))
	for i := range columns {
		c := *columns[i].(*column)
		c.shared = same
		c.lengths = c.lengths.in(view)
		viewed[i] = &c
	}
	return same.blob(viewed)
}

// readHeader holds the fields against each other, as no CRC covers them.
func readHeader(s *paged.Section, size int64) (h header, err error) {
	if size < headerBytes {
		return h, s.Corrupt(0, "the blob is cut short")
	}
	if err := s.Decode(&h); err != nil {
		return h, err
	}
	perColumn := directoryEntryBytes + lengthBytes*int64(h.Documents) + crc.Bytes
	switch {
	case h.Version != version:
		return h, fmt.Errorf("%w: version %d of the infino format", format.ErrUnsupported, h.Version)
	case h.Columns > format.MaxColumns:
		return h, s.Corrupt(headerColumnsAt, "%d columns, and the limit is %d", h.Columns, format.MaxColumns)
	case h.Directory != size-crc.Bytes-int64(h.Columns)*perColumn:
		return h, s.Corrupt(headerColumnsAt, "the header does not fit the blob's size: it may be cut short")
	case h.Dictionary != headerBytes || h.Postings < h.Dictionary+crc.Bytes || h.Postings > h.Directory-crc.Bytes:
		return h, s.Corrupt(headerOffsetsAt, "the offsets are out of order")
	}
	return h, nil
}

func (s *shared) sparingKeys() (*fst.Reader, error) {
	return s.keys.Get(func() (*fst.Reader, error) { return s.openKeys(paged.Sparing) })
}

func (s *shared) openKeys(pass paged.Pass) (*fst.Reader, error) {
	dictionary, err := s.dictionary.open()
	if err != nil {
		return nil, err
	}
	keys, err := fst.FromReaderAt(dictionary.ReaderAt(pass), dictionary.Size())
	return keys, s.dictionary.Blame(err)
}

func (s *shared) openColumns(directory *summedSection, infos []format.ColumnInfo) ([]format.Column, error) {
	checked, err := directory.open()
	if err != nil {
		return nil, err
	}
	entries := make([]directoryEntry, len(infos))
	if err := checked.Decode(entries); err != nil {
		return nil, err
	}
	var columns []format.Column
	end := directory.sum.End
	for i, entry := range entries {
		if entry.Column != uint32(i) || entry.Lengths != end {
			return nil, directory.Corrupt(int64(i)*directoryEntryBytes, "malformed entry")
		}
		end += lengthBytes*int64(s.documents) + crc.Bytes
		lengths := paged.Section{Name: "lengths", Column: infos[i].Name, Span: paged.Span{Start: entry.Lengths, End: end}, Access: paged.Onward}
		columns = append(columns, &column{
			shared:        s,
			info:          infos[i],
			prefix:        append([]byte(infos[i].Name), separator),
			scaledAverage: entry.ScaledAverage,
			lengths:       addSummedSection(s.file, lengths),
			totals:        new(format.Lazy[format.ColumnStats]),
		})
	}
	return columns, nil
}

// columnInfos fills in what neither the blob nor the caller tells.
func (s *shared) columnInfos(given []format.ColumnInfo) ([]format.ColumnInfo, error) {
	names, err := s.columnNames(given)
	if err != nil {
		return nil, err
	}
	infos := make([]format.ColumnInfo, len(names))
	for i, name := range names {
		infos[i] = format.ColumnInfo{Name: name, Analyzer: "ascii", AnalyzerVersion: 1}
		if i < len(given) && given[i].Analyzer != "" {
			infos[i] = given[i]
		}
	}
	return infos, nil
}

// columnNames holds the names that the caller gave against those in the keys.
func (s *shared) columnNames(given []format.ColumnInfo) ([]string, error) {
	count := int(s.columns)
	found, err := s.namesInKeys()
	if err != nil {
		return nil, err
	}
	if len(given) == 0 && count > 1 {
		return nil, fmt.Errorf("%w: name its %d columns in order (those with terms are %q)", format.ErrColumnsNeeded, count, found)
	}
	if len(given) == 0 {
		const nameWithoutTerms = "body"
		return append(found, nameWithoutTerms)[:count], nil
	}
	var names []string
	for _, c := range given {
		names = append(names, c.Name)
	}
	notGiven := func(name string) bool { return !slices.Contains(names, name) }
	if len(names) != count || slices.ContainsFunc(found, notGiven) {
		return nil, fmt.Errorf("%w: the columns %q were named, but the blob has %d, and those with terms are %q", format.ErrSchema, names, count, found)
	}
	return names, nil
}

func (s *shared) namesInKeys() (names []string, err error) {
	dictionary, err := s.sparingKeys()
	if err != nil {
		return nil, err
	}
	var from []byte
	for {
		keys := dictionary.Seek(from)
		if !keys.Next() {
			return names, s.dictionary.Blame(keys.Err())
		}
		name, _, ok := bytes.Cut(keys.Key(), []byte{separator})
		if !ok || len(names) == int(s.columns) || format.NameFlaw(string(name)) != "" {
			return nil, s.dictionary.Corrupt(0, "a key belongs to no column")
		}
		names = append(names, string(name))
		from = append(bytes.Clone(name), separator+1)
	}
}
