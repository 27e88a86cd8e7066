package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

type cells = [][]string

// storedOf returns the stored columns of a blob. The name of one that is not indexed ends in "!".
func storedOf(t *testing.T, data string) map[string]cells {
	r, err := blob.FromBytes([]byte(data))
	require.NoError(t, err)
	require.NoError(t, r.Verify(t.Context()))
	stored := map[string]cells{}
	for _, c := range r.Columns() {
		name := c.Info().Name
		if c.Info().Unindexed {
			name += "!"
		}
		for doc := uint32(0); doc < r.Documents() && c.Info().Stored; doc++ {
			values, err := c.Stored(doc)
			require.NoError(t, err)
			var cell []string
			for _, value := range values {
				cell = append(cell, string(value))
			}
			stored[name] = append(stored[name], cell)
		}
	}
	return stored
}

const pages = `{"id":"a","title":"Fog\n\u001b[1m","year":1.50,"tags":["x","","y z"],"url":"u1"}
{"id":"b","title":"","year":null,"tags":[],"url":""}
{"id":"c","year":7,"tags":["",""],"url":["u3"]}
`

var (
	pageTitles = cells{{"Fog\n\x1b[1m"}, {""}, nil}
	pageYears  = cells{{"1.50"}, nil, {"7"}}
	pageTags   = cells{{"x", "", "y z"}, nil, {"", ""}}
	pageURLs   = cells{{"u1"}, {""}, {"u3"}}
	pageIDs    = cells{{"a"}, {"b"}, {"c"}}
)

var storeFlags = map[string]map[string]cells{
	"--id id --store":                             {"title": pageTitles, "tags": pageTags, "url": pageURLs},
	"--id id --store=id,year":                     {"id!": pageIDs, "year": pageYears},
	"--columns title --store":                     {"title": pageTitles},
	"--columns tags,title --store=title,url,year": {"title": pageTitles, "url!": pageURLs, "year!": pageYears},
	"--columns title --store=tags --positions":    {"tags!": pageTags},
}

func TestBuildStoresWhatItIsAskedTo(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"pages.jsonl": pages})
	for flags, want := range storeFlags {
		assert.Equal(t, want, storedOf(t, ftsblob.OK("build pages.jsonl -o - "+flags).Out), flags)
	}
	for flags, want := range map[string]string{
		"--store=titel":           `--store names the column "titel"`,
		"--store=":                "names an empty column",
		"--positions --store url": "write --store=url, or the same with --positions",
		"--store title,url":       "write --store=title,url",
		"--store --format infino": "the infino format cannot hold stored text",
		"--columns title --store=url --positions=url": `--positions names the column "url"`,
	} {
		requireRefusal(t, ftsblob, "build pages.jsonl -o new.fts "+flags, 2, want)
	}
	requireRefusal(t, ftsblob, "build pages.jsonl -o new.fts --columns title --store=link", 1, `"link"`)
	assert.NoFileExists(t, "new.fts")
}

func TestEachFormatTellsEmptyFromAbsent(t *testing.T) {
	type row struct {
		Body *string  `parquet:"body,optional"`
		Tags []string `parquet:"tags,list"`
	}
	var table bytes.Buffer
	require.NoError(t, parquet.Write(&table, []row{{new("a"), []string{"", "x", ""}}, {new(""), []string{""}}, {}}))
	ftsblob := inFolder(t, map[string]string{
		"rows.parquet": table.String(),
		"lines.txt":    "a \xff\r\n\n b \n",
		"rows.tsv":     "body\tn\na\t1\n\t2\n\\N\t3\n",
		"rows.csv":     "body,n\n\" a,\"\"b\",007\n,2\n\"\",3\n",
		"html.jsonl":   `{"body":["<b>a</b> &amp; b","<br>"]}`,
	})
	require.NoError(t, os.Mkdir("files", 0o777))
	require.NoError(t, os.WriteFile("files/a.md", []byte("a\r\n b\n"), 0o666))
	require.NoError(t, os.WriteFile("files/b.md", nil, 0o666))
	for args, want := range map[string]map[string]cells{
		"rows.parquet --store":                 {"body": {{"a"}, {""}, nil}, "tags": {{"", "x", ""}, {""}, nil}},
		"lines.txt --store --encoding utf-8":   {"body": {{"a \xff"}, {""}, {" b "}}},
		"rows.tsv --store --escapes backslash": {"body": {{"a"}, {""}, nil}},
		"rows.csv --store=body,n":              {"body": {{` a,"b`}, {""}, {""}}, "n": {{"007"}, {"2"}, {"3"}}},
		"html.jsonl --store --strip-html":      {"body": {{"a & b", ""}}},
		"files --store":                        {"body": {{"a\r\n b\n"}, {""}}},
	} {
		assert.Equal(t, want, storedOf(t, ftsblob.OK("build -o - "+args).Out), args)
	}
}

func TestOnlyAStoredColumnKeepsItsLineEnds(t *testing.T) {
	const text = "a\r\n\"b\rc\n"
	const field = "\"a\r\n\"\"b\rc\n\""
	ftsblob := inFolder(t, map[string]string{"files/a.md": text, "rows.csv": "tag,body\r\n" + field + "," + field + "\r\n"})
	for _, args := range []string{"files --store=body", "rows.csv --store=body", "rows.csv --store=body --escapes backslash"} {
		assert.Equal(t, map[string]cells{"body": {{text}}}, storedOf(t, ftsblob.OK("build -o - "+args).Out), args)
	}
	for _, args := range []string{"files", "rows.csv --analyzer tag=keyword"} {
		ftsblob.OK("build -o with.fts --store=body " + args)
		assert.Equal(t, ftsblob.OK("build -o - "+args).Out, ftsblob.OK("merge with.fts --drop-stored -o -").Out, args)
	}
}

func TestStoringLeavesTheIndexAsItIs(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"pages.jsonl": pages})
	const flags = " --id id --columns tags,title --positions"
	ftsblob.OK("build pages.jsonl -o with.fts --store=url,tags" + flags)
	ftsblob.OK("build pages.jsonl -o without.fts" + flags)
	assert.Equal(t, string(testutil.ReadFile(t, "without.fts")), ftsblob.OK("merge with.fts --drop-stored -o -").Out)
	assert.Equal(t, ftsblob.OK("search without.fts fog").Out, ftsblob.OK("search with.fts fog").Out)
	assert.Empty(t, ftsblob.Run("search with.fts u1").Out)
	assert.Contains(t, ftsblob.Run("search with.fts u1 --column url").Err, `"url" is only stored`)
	requireRefusal(t, ftsblob, "merge with.fts without.fts -o out.fts", 1, `"tags" has stored text in with.fts, and none in without.fts; --drop-stored`)
	requireRefusal(t, ftsblob, "merge with.fts --drop-ids --drop-positions --format infino -o out.fts", 1, "cannot hold; --drop-stored")
}

func TestAddFollowsWhatTheFolderStores(t *testing.T) {
	first := pages[:bytes.IndexByte([]byte(pages), '\n')+1]
	for flags, again := range map[string]string{
		"--id id --store":                             "--id id",
		"--id id --store=id,year":                     "--id id",
		"--columns tags,title --store=title,url,year": "--columns tags,title",
		"--columns title --store=tags --positions":    "--columns title --store=tags",
	} {
		ftsblob := inFolder(t, map[string]string{"pages.jsonl": first})
		ftsblob.OK("add index pages.jsonl " + flags)
		require.NoError(t, os.WriteFile("pages.jsonl", []byte(pages), 0o666))
		assert.Contains(t, ftsblob.OK("add index pages.jsonl "+again).Err, "has grown")
		assert.Equal(t, ftsblob.OK("build pages.jsonl -o - "+flags).Out, ftsblob.OK("merge index -o -").Out, flags)
	}

	ftsblob := inFolder(t, map[string]string{"pages.jsonl": pages})
	const add = "add index pages.jsonl --columns title,tags "
	ftsblob.OK(add + "--store=title,url")
	requireRefusal(t, ftsblob, add+"--store=title,url,tags", 1, `"tags" has no stored text, and --store asks for it`)
	requireRefusal(t, ftsblob, add+"--store=title", 1, `"url" has stored text, and --store does not name it`)
}

func TestCompactRemovesDeletedText(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"pages.jsonl": pages, "kept.jsonl": pages[bytes.IndexByte([]byte(pages), '\n')+1:]})
	const flags = " --id id --columns title --store=title,url"
	ftsblob.OK("add index pages.jsonl" + flags)
	ftsblob.OK("delete index a")
	ftsblob.OK("compact index")
	segments, err := filepath.Glob("index/*.fts")
	require.NoError(t, err)
	require.Len(t, segments, 1)
	assert.Equal(t, ftsblob.OK("build kept.jsonl -o -"+flags).Out, string(testutil.ReadFile(t, segments[0])))
}
