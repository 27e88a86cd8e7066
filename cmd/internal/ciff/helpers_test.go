package ciff

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

var body = fts.Column{Name: "body", Analyzer: analysis.Whitespace()}

// number and text spell a field even if its value is zero, as other writers may.
func number(field protowire.Number, value int64) []byte {
	return protowire.AppendVarint(protowire.AppendTag(nil, field, protowire.VarintType), uint64(value))
}

func text(field protowire.Number, value string) []byte {
	return protowire.AppendString(protowire.AppendTag(nil, field, protowire.BytesType), value)
}

func message(fields ...[]byte) []byte { return protowire.AppendBytes(nil, slices.Concat(fields...)) }

func headerOf(lists, documents int64) []byte {
	return message(number(headerVersion, 1), number(headerLists, lists), number(headerDocuments, documents))
}

// postingsOf takes a gap and a frequency for each posting.
func postingsOf(pairs ...int64) (fields []byte) {
	for pair := range slices.Chunk(pairs, 2) {
		fields = append(fields, text(listPosting, string(slices.Concat(number(postingGap, pair[0]), number(postingFreq, pair[1]))))...)
	}
	return fields
}

func listOf(term string, pairs ...int64) []byte {
	return message(text(listTerm, term), postingsOf(pairs...))
}

func recordOf(doc int64, id string, length int64) []byte {
	return message(number(recordDoc, doc), text(recordID, id), number(recordLength, length))
}

func roomy() limits { return newLimits(blob.MinMemory) }

// cramped makes a small file go every way that a large one does.
func cramped(rangeDocs uint32) limits {
	l := roomy()
	l.batchPostings = 64
	l.batchEntries = 20
	l.batchTextBytes = maxTermBytes
	l.piecePostings = 3
	l.rangeDocs = rangeDocs
	l.runBytes = 256 << 10
	l.spoolBytes = 0
	return l
}

func build(t testing.TB, file []byte, column fts.Column, l limits) ([]byte, Oddities, error) {
	x, err := read(t.Context(), bytes.NewReader(file), blob.Resources{Threads: 1}, l)
	if err != nil {
		return nil, Oddities{}, err
	}
	defer x.Close()
	var out bytes.Buffer
	_, err = x.WriteBlob(&out, BlobOptions{Column: column.Info()})
	return out.Bytes(), x.Oddities, err
}

// mustBuild also requires that the limits change nothing, and that the blob is sound.
func mustBuild(t testing.TB, rangeDocs uint32, messages ...[]byte) ([]byte, Oddities) {
	t.Helper()
	data, oddities, err := build(t, slices.Concat(messages...), body, roomy())
	require.NoError(t, err)
	again, odditiesAgain, err := build(t, slices.Concat(messages...), body, cramped(rangeDocs))
	require.NoError(t, err)
	require.Equal(t, data, again)
	require.Equal(t, oddities, odditiesAgain)
	require.NoError(t, open(t, data).Verify(t.Context()))
	return data, oddities
}

func open(t testing.TB, data []byte) *blob.Reader {
	r, err := blob.FromBytes(data)
	require.NoError(t, err)
	return r
}

func save(t testing.TB, data []byte) string {
	path := filepath.Join(t.TempDir(), "saved.fts")
	require.NoError(t, os.WriteFile(path, data, 0o666))
	return path
}

func exportOf(t testing.TB, data []byte, adjust func(*exporter)) ([]byte, error) {
	source, err := export.OpenBlobFile(t.Context(), save(t, data), nil)
	require.NoError(t, err)
	defer source.Close()
	var out bytes.Buffer
	e := newExporter(t.Context(), &out, source, ExportOptions{})
	if adjust != nil {
		adjust(e)
	}
	err = e.export()
	return out.Bytes(), err
}
