package blob_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/posting"
)

// entry is a term with its postings: document, frequency and length.
type entry struct {
	term     string
	postings [][3]uint32
}

// listStream is a posting.Stream of whatever it is given.
type listStream struct {
	entries []entry
	unread  [][3]uint32
}

func (s *listStream) Next() ([]byte, uint32) {
	if len(s.entries) == 0 {
		return nil, 0
	}
	e := s.entries[0]
	s.entries, s.unread = s.entries[1:], e.postings
	return []byte(e.term), uint32(len(e.postings))
}

func (s *listStream) Read(dst *posting.Chunk, n int) {
	docs, freqs, lengths := dst.Extend(n)
	for i, p := range s.unread[:n] {
		docs[i], freqs[i], lengths[i] = p[0], p[1], p[2]
	}
	s.unread = s.unread[n:]
}

func (*listStream) Err() error { return nil }

func contentsOf(format blob.Format, documents uint32, entries []entry) blob.Contents {
	return blob.Contents{
		Schema:    blob.Schema{Format: format, Columns: []blob.ColumnInfo{{Name: "body", Analyzer: "ascii", AnalyzerVersion: 1}}},
		Documents: documents,
		Terms:     func(int) posting.Stream { return &listStream{entries: entries} },
	}
}

func TestWriteRefusesABrokenStream(t *testing.T) {
	type p = [][3]uint32
	cells := entry{"", p{{0, 2, 2}, {1, 1, 1}}}
	a, b := entry{"a", p{{0, 1, 2}, {1, 1, 1}}}, entry{"b", p{{0, 1, 2}}}
	for _, format := range formats {
		var out bytes.Buffer
		_, err := blob.Write(t.Context(), &out, contentsOf(format, 2, []entry{cells, a, b}), blob.Resources{})
		require.NoError(t, err)
		require.NoError(t, openAndVerify(t, blob.OpenOptions{}, out.Bytes()))

		for want, entries := range map[string][]entry{
			`starts with the term "a"`:          {a, b},
			`has the term "a" after "b"`:        {cells, b, a},
			`has the term "b" after "b"`:        {cells, b, b},
			`has the term "" after "a"`:         {cells, a, cells},
			`document 0 after document 1`:       {cells, {"a", p{{1, 1, 1}, {0, 1, 2}}}, b},
			`document 1 after document 1`:       {{"", p{{1, 2, 2}, {1, 1, 1}}}},
			`has document 2 in the term "c"`:    {cells, a, {"c", p{{2, 1, 1}}}},
			`has document 9 in the term ""`:     {{"", p{{9, 1, 1}}}},
			`frequency of 0 for document 0`:     {cells, a, {"b", p{{0, 0, 2}}}},
			`in 3 documents`:                    {cells, {"a", p{{0, 1, 2}, {1, 1, 1}, {2, 1, 1}}}},
			`frequencies that do not add up`:    {cells, a, {"b", p{{0, 2, 2}}}},
			`do not add up to the lengths in i`: {cells, a, {"b", p{{1, 1, 1}}}},
		} {
			_, err := blob.Write(t.Context(), io.Discard, contentsOf(format, 2, entries), blob.Resources{})
			require.ErrorIs(t, err, blob.ErrStream, "%v: %s", format, want)
			require.ErrorContains(t, err, want)
		}
	}
}

func TestWriteRefusesLengthsThatWouldGiveWrongBounds(t *testing.T) {
	cells, long := entry{}, entry{term: "a"}
	for doc := range uint32(200) {
		cells.postings = append(cells.postings, [3]uint32{doc, 1, 1})
		long.postings = append(long.postings, [3]uint32{doc, 1, 7})
	}
	for _, format := range formats {
		_, err := blob.Write(t.Context(), io.Discard, contentsOf(format, 200, []entry{cells, long}), blob.Resources{})
		require.ErrorContains(t, err, "carry other lengths")
	}
}

func TestWriteRefusesIDsThatDoNotMatchTheirStream(t *testing.T) {
	type p = [][3]uint32
	type id struct {
		doc  uint32
		text string
	}
	write := func(entries []entry, ids ...id) error {
		c := contentsOf(blob.Compact, 2, entries)
		c.Columns = nil
		c.IDs = func(yield func(uint32, []byte) error) error {
			for _, id := range ids {
				if err := yield(id.doc, []byte(id.text)); err != nil {
					return err
				}
			}
			return nil
		}
		_, err := blob.Write(t.Context(), io.Discard, c, blob.Resources{})
		return err
	}
	both := []entry{{"", p{{0, 1, 1}, {1, 1, 1}}}, {"x", p{{0, 1, 1}}}, {"y", p{{1, 1, 1}}}}
	require.NoError(t, write(both, id{0, "x"}, id{1, "y"}))
	require.NoError(t, write(nil))
	for _, ids := range [][]id{{{1, "y"}, {0, "x"}}, {{0, "x"}}, {{0, "y"}, {1, "x"}}, {{0, "x"}, {2, "y"}}, {{0, "x"}, {1, ""}}} {
		require.ErrorIs(t, write(both, ids...), blob.ErrStream, ids)
	}
	require.ErrorIs(t, write(nil, id{0, "x"}), blob.ErrStream)
}

type panickyWriter struct{}

func (panickyWriter) Write([]byte) (int, error) { panic("out of paper") }

func TestAWritersPanicIsAnError(t *testing.T) {
	// Its postings fill the output's buffer while jobs are still under way.
	const documents = 400_000
	entries := []entry{{}}
	for i := range 50 {
		entries = append(entries, entry{term: fmt.Sprintf("w%02d", i)})
	}
	for doc := range uint32(documents) {
		freq := 1 + doc*2654435761>>20
		entries[0].postings = append(entries[0].postings, [3]uint32{doc, freq, freq})
		term := &entries[1+doc%50]
		term.postings = append(term.postings, [3]uint32{doc, freq, freq})
	}
	for _, threads := range []int{1, 4} {
		_, err := blob.Write(t.Context(), &failingAfter{Writer: panickyWriter{}, bytes: 700_000}, contentsOf(blob.Compact, documents, entries), blob.Resources{Threads: threads})
		require.ErrorContains(t, err, "panic while writing the blob: out of paper")
	}
}

// failingAfter discards so many bytes, and gives the rest to its Writer.
type failingAfter struct {
	io.Writer
	bytes int
}

func (w *failingAfter) Write(p []byte) (int, error) {
	w.bytes -= len(p)
	if w.bytes >= 0 {
		return len(p), nil
	}
	return w.Writer.Write(p)
}
