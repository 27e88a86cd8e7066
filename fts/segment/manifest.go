package segment

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/crc"
)

// A manifest is three lines of text:
//
//	ftsblob folder 1
//	{"generation":7,"next_segment":12,"columns":[...],"segments":[...]}
//	the CRC32C of the lines above, as 8 hex digits
//
// with a segment as:
//
//	{"number":11,"documents":7,"bytes":912,"filter":{"id_blocks":1,"term_blocks":1},"deleted":"AgAC"}
//
// Every version keeps the first line and the last. A reader passes over fields
// that it does not know, so one that must be known needs a new version, or
// else is a feature of a column.
const (
	manifestMagic = "ftsblob folder "
	checksumLine  = "%08x\n"
	checksumBytes = len("01234567\n")
)

// A manifest has the second version only if a column has a feature. So the first
// release keeps the folders that it can serve, and refuses all others.
const (
	plainVersion    = 1
	featuresVersion = 2
)

// maxCount keeps generations and segment numbers from wrapping.
const maxCount = 1 << 62

type manifest struct {
	// Generation counts the commits.
	Generation uint64 `json:"generation"`
	// NextSegment is above every number that a commit has ever named. So a reader
	// of an older manifest finds the file that it expects, or none.
	NextSegment uint64   `json:"next_segment"`
	Columns     []column `json:"columns,omitempty"`
	Segments    []entry  `json:"segments,omitempty"`
	Note        []byte   `json:"note,omitempty"`
}

// entry is a segment as a commit has it.
type entry struct {
	identity
	Deleted deletions `json:"deleted,omitempty"`
}

// identity is what never changes about a segment.
type identity struct {
	// Number names its files. It is zero for a segment in memory.
	Number    uint64      `json:"number"`
	Documents uint32      `json:"documents"`
	Bytes     int64       `json:"bytes"`
	Filter    filterShape `json:"filter"`
}

// writeTo writes the note in pieces, since it may be far larger than the rest.
func (m *manifest) writeTo(w io.Writer) error {
	const bufferBytes = 64 << 10
	summed := &summingWriter{Writer: w}
	out := bufio.NewWriterSize(summed, bufferBytes) // which remembers its first error
	fields := bytes.TrimSuffix(m.withoutNote(), []byte("}"))
	fmt.Fprintf(out, "%s%d\n%s", manifestMagic, m.version(), fields)
	if len(m.Note) > 0 {
		fmt.Fprint(out, `,"note":"`)
		note := base64.NewEncoder(base64.StdEncoding, out)
		_, _ = note.Write(m.Note)
		note.Close()
		fmt.Fprint(out, `"`)
	}
	fmt.Fprint(out, "}\n")
	if err := out.Flush(); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, checksumLine, summed.sum)
	return err
}

// withoutNote returns the JSON of all other fields.
func (m manifest) withoutNote() []byte {
	m.Note = nil
	fields, _ := json.Marshal(m) // none of them can fail
	return fields
}

func (m *manifest) equals(other *manifest) bool {
	return bytes.Equal(m.Note, other.Note) && bytes.Equal(m.withoutNote(), other.withoutNote())
}

// summingWriter keeps the checksum of what goes through it.
type summingWriter struct {
	io.Writer
	sum uint32
}

func (w *summingWriter) Write(p []byte) (int, error) {
	w.sum = crc.Update(w.sum, p)
	return w.Writer.Write(p)
}

func decodeManifest(data []byte) (*manifest, error) {
	end := max(len(data)-checksumBytes, 0)
	text, sum := data[:end], data[end:]
	if string(sum) != fmt.Sprintf(checksumLine, crc.Update(0, text)) {
		return nil, damaged("the manifest fails its checksum")
	}
	head, body, _ := bytes.Cut(text, []byte("\n"))
	number, hasMagic := bytes.CutPrefix(head, []byte(manifestMagic))
	switch version, err := strconv.Atoi(string(number)); {
	case !hasMagic || err != nil || version < 1:
		return nil, damaged("the manifest does not start as one")
	case version > featuresVersion:
		return nil, fmt.Errorf("%w: version %d of the segment folder is from a later release", blob.ErrUnsupported, version)
	}
	m := &manifest{}
	err := json.Unmarshal(body, m)
	if errors.Is(err, blob.ErrUnsupported) {
		return nil, err
	}
	if err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, damaged("the manifest is malformed: %v", err)
	}
	return m, nil
}

func (m *manifest) check() error {
	if m.NextSegment == 0 || max(m.NextSegment, m.Generation) > maxCount {
		return errors.New("a count is out of range")
	}
	var documents int64
	seen := map[uint64]bool{}
	for _, e := range m.Segments {
		switch {
		case e.Number == 0 || e.Number >= m.NextSegment || seen[e.Number]:
			return fmt.Errorf("segment %d is out of range, or named twice", e.Number)
		case len(e.Deleted) > 0 && e.Deleted[len(e.Deleted)-1] >= e.Documents:
			return fmt.Errorf("segment %d has a deletion past its end", e.Number)
		}
		seen[e.Number] = true
		documents += int64(e.Documents)
	}
	if documents > blob.MaxDocuments {
		return errors.New("too many documents")
	}
	return blob.Schema{Columns: m.columns()}.Check()
}
