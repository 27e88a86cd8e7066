package ciff

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/posting"
)

func blobOf(t testing.TB, rows ...testindex.Row) []byte {
	corpus := testindex.Corpus{Columns: []fts.Column{body}, Documents: rows[len(rows)-1].Doc + 1, Rows: rows}
	data, _ := corpus.Build(t, fts.Options{})
	return data
}

func row(doc uint32, id, cell string) testindex.Row {
	return testindex.Row{Doc: doc, ID: id, Cells: []string{cell}}
}

func TestExportedBytes(t *testing.T) {
	file, err := exportOf(t, blobOf(t, row(0, "a", "sea fog fog"), row(1, "b", ""), row(3, "", "fog")), nil)
	require.NoError(t, err)
	const one = "\x00\x00\x00\x00\x00\x00\xf0\x3f"
	description := `ftsblob: column "body", analyzer "whitespace", version 1` + numberedNote
	assert.Equal(t, slices.Concat(
		message([]byte("\x08\x01\x10\x02\x18\x04\x20\x02\x28\x04\x30\x04\x39"+one), text(8, description)),
		message([]byte("\x0a\x03fog\x10\x02\x18\x03"+"\x22\x02\x10\x02"+"\x22\x04\x08\x03\x10\x01")),
		message([]byte("\x0a\x03sea\x10\x01\x18\x01"+"\x22\x02\x10\x01")),
		message([]byte("\x12\x01a\x18\x03")),
		message([]byte("\x08\x01\x12\x01b")),
		message([]byte("\x08\x02\x12\x012")),
		message([]byte("\x08\x03\x12\x013\x18\x01")),
	), file)
}

func TestRoundTripGivesTheSameBytes(t *testing.T) {
	for seed := range 25 {
		rng := testutil.Rand(seed)
		corpus := testindex.Random(rng, 400, seed%2 == 0)
		corpus.Columns = []fts.Column{{Name: "text", Analyzer: analysis.Unicode()}}
		for i := range corpus.Rows {
			r := &corpus.Rows[i]
			r.ID = strings.ToValidUTF8(r.ID, "é")
			r.Cells = r.Cells[:min(len(r.Cells), 1)]
			if seed%5 == 0 && len(corpus.Rows) == int(corpus.Documents) {
				r.ID = strconv.Itoa(i)
			}
		}
		original, _ := corpus.Build(t, fts.Options{})
		file, err := exportOf(t, original, nil)
		require.NoError(t, err)
		readTwice, err := exportOf(t, original, func(e *exporter) { e.heldBytes = rng.IntN(1000) })
		require.NoError(t, err)
		require.Equal(t, file, readTwice)
		for _, l := range []limits{roomy(), cramped(1 + corpus.Documents/uint32(1+rng.IntN(5)))} {
			again, oddities, err := build(t, file, corpus.Columns[0], l)
			require.NoError(t, err)
			require.Zero(t, oddities)
			require.Equal(t, original, again, "seed %d", seed)
		}
	}
}

func TestIDsThatAreNumbersSurvive(t *testing.T) {
	original := blobOf(t, row(0, "0", "a"), row(1, "1", "b"))
	file, err := exportOf(t, original, nil)
	require.NoError(t, err)
	again, _ := mustBuild(t, 1, file)
	assert.Equal(t, original, again)
}

// oneCell is a stream in which the term "a" fills document 0.
type oneCell struct {
	freq, length uint32
	terms        int
}

func (s *oneCell) Next() ([]byte, uint32) {
	if s.terms++; s.terms > 2 {
		return nil, 0
	}
	return []byte("a")[:s.terms-1], 1
}

func (s *oneCell) Read(dst *posting.Chunk, _ int) {
	docs, freqs, lengths := dst.Extend(1)
	docs[0], freqs[0], lengths[0] = 0, s.freq, s.length
	if s.terms == 1 {
		freqs[0] = s.length
	}
}

func (*oneCell) Err() error { return nil }

func TestWhatCIFFCannotHold(t *testing.T) {
	written := func(documents, freq, length uint32) []byte {
		info := body.Info()
		info.GivenLengths = true
		var out bytes.Buffer
		_, err := blob.Write(t.Context(), &out, blob.Contents{
			Schema: blob.Schema{Columns: []blob.ColumnInfo{info}}, Documents: documents,
			Terms: func(int) posting.Stream { return &oneCell{freq: freq, length: length} },
		}, blob.Resources{})
		require.NoError(t, err)
		return out.Bytes()
	}
	_, err := exportOf(t, written(1, math.MaxInt32, math.MaxInt32), nil)
	require.NoError(t, err)
	for want, data := range map[string][]byte{
		"the number of documents is 2147483648":                        written(1<<31, 1, 1),
		`the frequency of the term "a" in document 0 is 2147483648`:    written(1, 1<<31, 1),
		"the length of document 0 is 2147483648":                       written(1, 1, 1<<31),
		`the term "a\xff" is not text in UTF-8`:                        blobOf(t, row(0, "", "a\xff")),
		`the id "\xff" of document 0 is not UTF-8`:                     blobOf(t, row(0, "\xff", "a")),
		"document 1 has no id, and its number is the id of document 0": blobOf(t, row(0, "1", "a"), row(1, "", "b")),
	} {
		_, err := exportOf(t, data, nil)
		assert.ErrorContains(t, err, want)
	}
	_, err = exportOf(t, written(1, 1, 1), func(e *exporter) { e.messageBytes = 10 })
	assert.ErrorContains(t, err, `the list of the term "a" takes 11 bytes`)
}
