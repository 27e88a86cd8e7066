package export

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
)

// spaces is a custom analyzer whose tokens may hold any byte but a space.
type spaces struct{}

func (spaces) Name() string                     { return `my "spaces" <é>` }
func (spaces) Version() int                     { return 7 }
func (spaces) NewTokenizer() analysis.Tokenizer { return spaces{} }

func (spaces) Tokenize(text []byte, sink analysis.Sink) {
	for token := range bytes.SplitSeq(text, []byte(" ")) {
		sink.Add(token)
	}
}

// corpus is what a test builds a blob of.
type corpus struct {
	options fts.Options
	columns []string
	// positions names the columns that keep them.
	positions []string
	docs      []document
}

type document struct {
	id    string
	cells []string
}

func tinyCorpus() corpus {
	return corpus{columns: []string{"title", "body"}, docs: []document{
		{"a", []string{"quay", "fog fog quay"}},
		{"", []string{"", ""}},
		{"c", []string{"", "quay tide"}},
	}}
}

var oddWords = []string{"\xff", "a\xc3", "\x00", `"`, `\`, "\n", "é", "\u2028", "\ufffd", "\xed\xb2\x80", "😀", "\x7f", `\ufffd`}

func randomCorpus(rng *rand.Rand, documents int) corpus {
	c := corpus{columns: []string{"title", `b"ödy`, "a"}[:rng.IntN(4)]}
	c.options.Format = blob.Format(rng.IntN(2))
	if rng.IntN(3) == 0 {
		c.options.Pruning = blob.Pruning{MaxTokens: rng.Uint32N(6), MaxDistinctTokens: rng.Uint32N(4), MaxDocShare: float64(rng.IntN(2)) / 7}
	}
	hasIDs := c.options.Format == blob.Compact && rng.IntN(4) > 0
	word := func() string {
		if rng.IntN(8) == 0 {
			return oddWords[rng.IntN(len(oddWords))]
		}
		return fmt.Sprint("w", rng.IntN(1<<rng.IntN(12)))
	}
	for doc := range documents {
		var d document
		if hasIDs && rng.IntN(5) > 0 {
			d.id = fmt.Sprint(word(), "/", doc)
		}
		for _, name := range c.columns {
			var cell string
			for range rng.IntN(len(name) * 2) {
				cell += word() + " "
			}
			if doc/100%3 == 1 { // ranges of documents with no cell at all
				cell = ""
			}
			d.cells = append(d.cells, cell)
		}
		c.docs = append(c.docs, d)
	}
	return c
}

func (c corpus) build(t testing.TB) []byte {
	c.options.Threads = 1
	b, err := fts.NewBuilder(t.Context(), c.options)
	require.NoError(t, err)
	defer b.Close()
	for _, name := range c.columns {
		_, err := b.RegisterColumn(fts.Column{Name: name, Analyzer: spaces{}, Positions: slices.Contains(c.positions, name)})
		require.NoError(t, err)
	}
	for doc, d := range c.docs {
		if d.id != "" {
			require.NoError(t, b.SetID(uint32(doc), []byte(d.id)))
		}
		for column, cell := range d.cells {
			require.NoError(t, b.AddDoc(fts.ColumnID(column), uint32(doc), []byte(cell)))
		}
	}
	require.NoError(t, b.EnsureDocuments(uint32(len(c.docs))))
	data, _, err := b.Finish()
	require.NoError(t, err)
	return data
}

func (c corpus) save(t testing.TB) (path string) {
	path = filepath.Join(t.TempDir(), "blob.fts")
	require.NoError(t, os.WriteFile(path, c.build(t), 0o666))
	return path
}

func (c corpus) export(t testing.TB, o Options) (folder string) {
	for _, name := range c.columns {
		o.Columns = append(o.Columns, blob.ColumnInfo{Name: name, Analyzer: spaces{}.Name(), AnalyzerVersion: spaces{}.Version()})
	}
	folder = filepath.Join(t.TempDir(), "export")
	_, err := Write(t.Context(), c.save(t), folder, o)
	require.NoError(t, err)
	return folder
}

// roomy holds any test's export in memory, and cramped sends all but the smallest
// through scratch, in several levels.
var (
	roomy   = newLimits(blob.MinMemory)
	cramped = limits{writerBytes: 2 << 20, scratchBytes: 256 << 10, cells: 50, parts: 3, ids: 90, idBytes: blob.MaxIDBytes}
)

// rebuild keeps the export's format unless it is given one.
func rebuild(t testing.TB, folder string, l limits, format ...blob.Format) ([]byte, error) {
	e, err := Open(folder)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = e.rebuild(t.Context(), &out, RebuildOptions{Format: append(format, e.Format)[0]}, l)
	return out.Bytes(), err
}

func mustRebuild(t testing.TB, folder string) []byte {
	data, err := rebuild(t, folder, roomy)
	require.NoError(t, err)
	return data
}

// contents maps the files below a folder to their bytes, and its folders to "".
func contents(t testing.TB, folder string) map[string]string {
	files, root := map[string]string{}, os.DirFS(folder)
	require.NoError(t, fs.WalkDir(root, ".", func(path string, e fs.DirEntry, err error) error {
		var data []byte
		if err == nil && !e.IsDir() {
			data, err = fs.ReadFile(root, path)
		}
		files[path] = string(data)
		return err
	}))
	return files
}

// draft is the text of an export of one shard, for a test to edit.
type draft struct {
	manifest Manifest
	records  string
}

func newDraft(t testing.TB, c corpus) draft {
	folder := c.export(t, Options{})
	e, err := Open(folder)
	require.NoError(t, err)
	return draft{*e.Manifest, contents(t, folder)[e.Shards[0].Name]}
}

// save writes the draft with a size and a checksum that match.
func (d draft) save(t testing.TB, folder string) {
	records := []byte(d.records)
	d.manifest.Shards = []Shard{{
		Name: "part-00000-000000000000.jsonl", Records: int64(bytes.Count(records, []byte("\n"))),
		Bytes: int64(len(records)), SHA256: fmt.Sprintf("%x", sha256.Sum256(records)),
	}}
	var manifest bytes.Buffer
	require.NoError(t, d.manifest.encode(&manifest))
	require.NoError(t, os.WriteFile(filepath.Join(folder, manifestName), manifest.Bytes(), 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(folder, d.manifest.Shards[0].Name), records, 0o666))
}
