package main

import (
	"os"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// The column tags turns up only in the second record.
const (
	earlyRecord = `{"title":"Harbour lights","body":"the lights, the lights"}` + "\n"
	lateRecord  = `{"title":"Night train","tags":["red light","light blue"]}` + "\n"
)

func inFolderOfRecords(t *testing.T) clitest.Command {
	return inFolder(t, map[string]string{"early.jsonl": earlyRecord, "late.jsonl": lateRecord, "all.jsonl": earlyRecord + lateRecord})
}

// requireRecords compares out.fts, a blob of both records, with the model.
func requireRecords(t *testing.T, title, body, tags bool) {
	corpus := testindex.Corpus{
		Columns: []fts.Column{
			{Name: "title", Analyzer: analysis.Unicode(), Positions: title},
			{Name: "body", Analyzer: analysis.Unicode(), Positions: body},
			{Name: "tags", Analyzer: analysis.Unicode(), Positions: tags},
		},
		Documents: 2,
		Rows: []testindex.Row{
			{Doc: 0, Cells: []string{"Harbour lights", "the lights, the lights"}},
			{Doc: 1, Cells: []string{"Night train", "", "red light" + testindex.NextValue + "light blue"}},
		},
	}
	corpus.RequireHeldBy(t, corpus.Open(t, testutil.ReadFile(t, "out.fts")), blob.Pruning{})
}

func requireRefusal(t *testing.T, ftsblob clitest.Command, args string, code int, want string) {
	got := ftsblob.Run(args)
	assert.Equal(t, code, got.Code, args)
	assert.Contains(t, got.Err, want, args)
}

func TestBuildWithPositions(t *testing.T) {
	ftsblob := inFolderOfRecords(t)
	ftsblob.OK("build --positions early.jsonl late.jsonl -o out.fts")
	requireRecords(t, true, true, true)
	ftsblob.OK("build early.jsonl late.jsonl --positions=title,tags -o out.fts")
	requireRecords(t, true, false, true)

	for flags, want := range map[string]string{
		"--positions=titel":                `--positions names the column "titel"`,
		"--positions=title --columns body": `--positions names the column "title"`,
		"--positions=":                     "names an empty column",
		"--positions=title,":               "names an empty column",
		"--positions title,body":           "write --positions=title,body",
		"--positions --format infino":      "the infino format has no positions",
	} {
		requireRefusal(t, ftsblob, "build all.jsonl -o new.fts "+flags, 2, want)
		assert.NoFileExists(t, "new.fts")
	}
}

func TestMergeDropsPositionsOnlyIfTold(t *testing.T) {
	ftsblob := inFolderOfRecords(t)
	ftsblob.OK("build early.jsonl --columns title,body --positions=body -o with.fts")
	ftsblob.OK("build early.jsonl --columns title,body -o without.fts")
	const mixed = `the column "body" has positions in with.fts, and none in without.fts; --drop-positions`
	requireRefusal(t, ftsblob, "merge with.fts without.fts -o out.fts", 1, mixed)
	requireRefusal(t, ftsblob, "merge without.fts with.fts -o out.fts", 1, mixed)
	requireRefusal(t, ftsblob, "merge with.fts --format infino -o out.fts", 1, "cannot hold; --drop-positions")

	for _, format := range []string{"compact", "infino"} {
		want := ftsblob.OK("merge without.fts without.fts -o - --format " + format).Out
		assert.Equal(t, want, ftsblob.OK("merge with.fts without.fts --drop-positions -o - --format "+format).Out)
	}
}

func TestAddFollowsTheFoldersPositions(t *testing.T) {
	for _, run := range []struct {
		first, second     string
		title, body, tags bool
	}{
		{"--positions", "", true, true, true},
		{"--positions", "--positions", true, true, true},
		{"--positions=body", "", false, true, false},
		{"--positions=body", "--positions=tags,body", false, true, true},
		{"", "--positions=tags", false, false, true},
	} {
		ftsblob := inFolderOfRecords(t)
		ftsblob.OK("add index early.jsonl " + run.first)
		require.NoError(t, os.Rename("all.jsonl", "early.jsonl"))
		assert.Contains(t, ftsblob.OK("add index early.jsonl "+run.second).Err, "has grown")
		ftsblob.OK("merge index -o out.fts")
		requireRecords(t, run.title, run.body, run.tags)
	}
}

func TestAddRefusesOtherPositions(t *testing.T) {
	ftsblob := inFolderOfRecords(t)
	ftsblob.OK("add index early.jsonl --positions=body")
	before := testutil.ReadFile(t, "index/ftsblob.manifest")
	requireRefusal(t, ftsblob, "add index late.jsonl --positions", 1, `column "title" has no positions`)
	requireRefusal(t, ftsblob, "add index late.jsonl --positions=tags", 1, `column "body" has positions`)
	requireRefusal(t, ftsblob, "add index late.jsonl --positions=body,tag", 2, `names the column "tag"`)
	assert.Equal(t, before, testutil.ReadFile(t, "index/ftsblob.manifest"))
}

func TestRebuildKeepsPositions(t *testing.T) {
	ftsblob := inFolderOfRecords(t)
	ftsblob.OK("build all.jsonl --positions=body,tags -o first.fts")
	_, err := export.Write(t.Context(), "first.fts", "export", export.Options{})
	require.NoError(t, err)
	assert.Equal(t, string(testutil.ReadFile(t, "first.fts")), ftsblob.OK("build export -o -").Out)
	requireRefusal(t, ftsblob, "build export -o new.fts --format infino", 1, "merge with --drop-positions")
	requireRefusal(t, ftsblob, "build export -o new.fts --positions", 2, "--positions does not apply")
}

func TestAnUnknownColumnIsFoundBeforeAnyCommit(t *testing.T) {
	ftsblob := inFolderOfRecords(t)
	requireRefusal(t, ftsblob, "add index early.jsonl late.jsonl --segment-docs 1 --positions=tag", 2, `names the column "tag"`)
	assert.NoDirExists(t, "index")
}

func TestNoPhraseCrossesAParquetList(t *testing.T) {
	type row struct {
		Title string   `parquet:"title"`
		Body  string   `parquet:"body"`
		Tags  []string `parquet:"tags,list"`
	}
	ftsblob := inFolder(t, nil)
	require.NoError(t, parquet.WriteFile("all.parquet", []row{
		{"Harbour lights", "the lights, the lights", nil},
		{"Night train", "", []string{"red light", "", "light blue"}},
	}))
	ftsblob.OK("build all.parquet --positions -o out.fts")
	requireRecords(t, true, true, true)
	ftsblob.OK("add index all.parquet --positions")
	ftsblob.OK("merge index -o out.fts")
	requireRecords(t, true, true, true)
}
