package fts_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fst"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// path is a way through the builder, with the proof that a build took it.
type path struct {
	name    string
	options fts.Options
	ran     func(fts.Stats) bool
}

var paths = []path{
	{"ram", fts.Options{}, func(s fts.Stats) bool { return s.SpilledBytes == 0 && s.Runs == 0 }},
	{"spilled", fts.Options{SpillThreshold: 1}, func(s fts.Stats) bool {
		return s.SpilledBytes == 12*s.Postings && s.MergedPartitions == 0
	}},
	{"external merge", fts.Options{SpillThreshold: 1, Partitions: 4, MaxPartitionBytes: 24}, func(s fts.Stats) bool {
		return s.SpilledBytes == 12*s.Postings && (s.MergedPartitions > 0 || s.Postings <= 8)
	}},
}

func (p path) build(t *testing.T, c testindex.Corpus, format blob.Format) []byte {
	p.options.Format = format
	data, stats := c.Build(t, p.options)
	require.True(t, p.ran(stats), "the build did not take the path %q: %+v", p.name, stats)
	return data
}

func readReference(t *testing.T, dir string) (c testindex.Corpus) {
	for _, name := range strings.Fields(string(testutil.ReadFile(t, filepath.Join(dir, "columns.txt")))) {
		c.Columns = append(c.Columns, fts.Column{Name: name, Analyzer: analysis.ASCII()})
	}
	for line := range bytes.Lines(testutil.ReadFile(t, filepath.Join(dir, "docs.jsonl"))) {
		var fields map[string]string
		require.NoError(t, json.Unmarshal(line, &fields))
		row := testindex.Row{Doc: c.Documents}
		for _, column := range c.Columns {
			row.Cells = append(row.Cells, fields[column.Name])
		}
		c.Rows = append(c.Rows, row)
		c.Documents++
	}
	return c
}

// infinoParts is a blob less its FST's bytes and the offsets that depend on them.
type infinoParts struct {
	header, postings, averages, lengths []byte
	dictionary                          string
}

func splitInfino(t *testing.T, data []byte) infinoParts {
	le := binary.LittleEndian
	columns := uint64(le.Uint32(data[12:]))
	postings := le.Uint64(data[32:])
	directory := le.Uint64(data[40:])
	parts := infinoParts{header: data[:32], postings: data[postings:directory], lengths: data[directory+16*columns+4:]}
	for i := range columns {
		parts.averages = append(parts.averages, data[directory+16*i+12:][:4]...)
	}
	keys, err := fst.FromBytes(data[48 : postings-4])
	require.NoError(t, err)
	var entries strings.Builder
	it := keys.Seek(nil)
	for it.Next() {
		fmt.Fprintf(&entries, "%s\t%d\n", bytes.Replace(it.Key(), []byte{0x1f}, []byte{'\t'}, 1), it.Value())
	}
	require.NoError(t, it.Err())
	parts.dictionary = entries.String()
	return parts
}

func TestBlobsEqualInfinosOwn(t *testing.T) {
	dirs, err := filepath.Glob("../testdata/reference/*/columns.txt")
	require.NoError(t, err)
	require.Len(t, dirs, 6)
	for _, dir := range dirs {
		dir = filepath.Dir(dir)
		t.Run(filepath.Base(dir), func(t *testing.T) {
			corpus := readReference(t, dir)
			theirs := testutil.ReadFile(t, filepath.Join(dir, "infino.blob"))
			corpus.RequireHeldBy(t, corpus.Open(t, theirs), blob.Pruning{})
			want := splitInfino(t, theirs)
			require.Equal(t, string(testutil.ReadFile(t, filepath.Join(dir, "terms.tsv"))), want.dictionary)
			for _, p := range paths {
				ours := p.build(t, corpus, blob.Infino)
				require.Equal(t, want, splitInfino(t, ours), p.name)
				require.NoError(t, corpus.Open(t, ours).Verify(t.Context()))
			}
		})
	}
}
