package blob

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/internal/crc"
)

// infinoBlob is what the columns of an infino blob share.
type infinoBlob struct {
	documents            uint32
	dictionary, postings *summedSection
	keys                 *fst.Reader
}

// summedSection is a section that its CRC follows. The format has no smaller
// checksums, so the whole of it is checked once, before its first use.
type summedSection struct {
	*section
	sum     *section
	checked lazy[struct{}]
}

// addSummedSection takes a span that includes the CRC.
func (r *Reader) addSummedSection(name, column string, s span) *summedSection {
	return withSum(r.addSection(name, column, s))
}

func withSum(whole *section) *summedSection {
	body, sum := *whole, *whole
	body.end -= crc.Bytes
	sum.start = body.end
	return &summedSection{section: &body, sum: &sum}
}

func (s *summedSection) check() error {
	_, err := s.checked.get(func() (*struct{}, error) { return new(struct{}), s.checkNow(context.Background()) })
	return err
}

func (s *summedSection) checkNow(ctx context.Context) error {
	stored, err := s.sum.readAll()
	if err != nil {
		return err
	}
	var sum uint32
	w := window{section: s.section, bulk: true}
	err = w.each(func(piece []byte) error {
		sum = crc.Update(sum, piece)
		return ctx.Err()
	})
	if err == nil && sum != le.Uint32(stored) {
		return s.corrupt(0, "the section fails its checksum")
	}
	return err
}

func (r *Reader) openInfino(o OpenOptions) error {
	header, err := r.readInfinoHeader()
	if err != nil {
		return err
	}
	r.documents = header.Documents
	b := &infinoBlob{
		documents:  header.Documents,
		dictionary: r.addSummedSection("dictionary", "", span{header.Dictionary, header.Postings}),
		postings:   r.addSummedSection("postings", "", span{header.Postings, header.Directory}),
	}
	r.infino = b
	if b.keys, err = b.openKeys(false); err != nil {
		return err
	}
	if b.keys.Len() != uint64(header.Terms) {
		return r.sections[0].corrupt(20, "the header counts %d terms, and the dictionary %d", header.Terms, b.keys.Len())
	}
	names, err := b.columnNames(int(header.Columns), o.Columns)
	if err != nil {
		return err
	}

	end := header.Directory + infinoDirectoryBytes*int64(header.Columns) + crc.Bytes
	directory := r.addSummedSection("directory", "", span{header.Directory, end})
	entries := make([]infinoDirectoryEntry, header.Columns)
	if err := cmp.Or(directory.check(), readStruct(directory.section, entries)); err != nil {
		return err
	}
	for i, entry := range entries {
		if entry.Column != uint32(i) || entry.Lengths != end {
			return directory.corrupt(int64(i)*infinoDirectoryBytes, "malformed entry")
		}
		end += 4*int64(header.Documents) + crc.Bytes
		c := &infinoColumn{
			infinoBlob:    b,
			prefix:        append([]byte(names[i]), infinoSeparator),
			scaledAverage: entry.ScaledAverage,
			lengths:       r.addSummedSection("lengths", names[i], span{entry.Lengths, end}),
		}
		info := ColumnInfo{Name: names[i], Analyzer: "ascii", AnalyzerVersion: 1}
		if i < len(o.Columns) && o.Columns[i].Analyzer != "" {
			info = o.Columns[i]
		}
		r.columns = append(r.columns, &Column{reader: r, info: info, index: c, lengths: c.lengths.section})
	}
	return cmp.Or(r.Schema().Check(), r.checkTiling(directory.section))
}

// readInfinoHeader holds the fields against each other, as no CRC covers them.
func (r *Reader) readInfinoHeader() (h infinoHeader, err error) {
	size := r.file.size
	s := r.addSection("header", "", span{0, infinoHeaderBytes})
	if size < infinoHeaderBytes {
		return h, s.corrupt(0, "the blob is cut short")
	}
	if err := readStruct(s, &h); err != nil {
		return h, err
	}
	perColumn := infinoDirectoryBytes + 4*int64(h.Documents) + crc.Bytes
	switch {
	case h.Version != infinoVersion:
		return h, fmt.Errorf("%w: version %d of the infino format", ErrUnsupported, h.Version)
	case h.Columns > MaxColumns:
		return h, s.corrupt(12, "%d columns, and the limit is %d", h.Columns, MaxColumns)
	case h.Directory != size-crc.Bytes-int64(h.Columns)*perColumn:
		return h, s.corrupt(12, "the header does not fit the blob's size: it may be cut short")
	case h.Dictionary != infinoHeaderBytes || h.Postings < h.Dictionary+crc.Bytes || h.Postings > h.Directory-crc.Bytes:
		return h, s.corrupt(24, "the offsets are out of order")
	}
	return h, nil
}

func readStruct(s *section, into any) error {
	data, err := s.readAll()
	if err == nil {
		_, err = binary.Decode(data, le, into)
	}
	return err
}

func (b *infinoBlob) openKeys(bulk bool) (*fst.Reader, error) {
	d := b.dictionary
	if err := d.check(); err != nil {
		return nil, err
	}
	src := d.file.src
	if bulk {
		src = d.file.unmapped
	}
	keys, err := fst.FromReaderAt(io.NewSectionReader(checkedReader{d.file, src}, d.start, d.size()), d.size())
	return keys, d.blame(err)
}

// checkedReader gives the errors of file.readFull.
type checkedReader struct {
	file *file
	src  io.ReaderAt
}

func (c checkedReader) ReadAt(p []byte, off int64) (int, error) {
	if err := c.file.readFull(c.src, p, off); err != nil {
		return 0, err
	}
	return len(p), nil
}

// columnNames holds the names that the caller gave against those in the keys.
func (b *infinoBlob) columnNames(count int, given []ColumnInfo) ([]string, error) {
	found, err := b.namesInKeys(count)
	if err != nil {
		return nil, err
	}
	switch {
	case len(given) > 0:
	case count > 1:
		return nil, fmt.Errorf("%w: name its %d columns in order (those with terms are %q)", ErrColumnsNeeded, count, found)
	default:
		return append(found, "body")[:count], nil
	}
	var names []string
	for _, c := range given {
		names = append(names, c.Name)
	}
	if len(names) != count || slices.ContainsFunc(found, func(name string) bool { return !slices.Contains(names, name) }) {
		return nil, fmt.Errorf("%w: the columns %q were named, but the blob has %d, and those with terms are %q", ErrSchema, names, count, found)
	}
	return names, nil
}

func (b *infinoBlob) namesInKeys(limit int) (names []string, err error) {
	for from := []byte(nil); ; {
		it := b.keys.Seek(from)
		if !it.Next() {
			return names, b.dictionary.blame(it.Err())
		}
		name, _, ok := bytes.Cut(it.Key(), []byte{infinoSeparator})
		if !ok || len(names) == limit || nameFlaw(string(name)) != "" {
			return nil, b.dictionary.corrupt(0, "a key belongs to no column")
		}
		names = append(names, string(name))
		from = append(bytes.Clone(name), infinoSeparator+1)
	}
}
