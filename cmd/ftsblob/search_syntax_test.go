package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
)

const (
	earlyVoyages = `{"id":"a","title":"Harbour lights","body":"the night train waits"}
{"id":"b","title":"Night train","body":"a train at night in the harbour"}
`
	lateVoyages = `{"id":"c","title":"Ferry","body":"night ferry, slow train"}
{"id":"d","title":"Harbor","body":"kernel e-mail"}
`
)

// withVoyages makes the same documents a blob, a folder of two segments, and a blob without positions.
func withVoyages(t *testing.T) clitest.Command {
	ftsblob := inFolder(t, map[string]string{"early.jsonl": earlyVoyages, "late.jsonl": lateVoyages})
	ftsblob.OK("build early.jsonl late.jsonl --id id --positions -o out.fts")
	ftsblob.OK("build early.jsonl late.jsonl --id id -o plain.fts")
	ftsblob.OK("add index early.jsonl --id id --positions")
	ftsblob.OK("add index late.jsonl --id id --positions")
	return ftsblob
}

func TestBadSyntaxIsAWrongCallThatPointsAtItsPlace(t *testing.T) {
	ftsblob := withVoyages(t)
	got := ftsblob.Run("search out.fts --syntax night AND (train")
	assert.Equal(t, 2, got.Code)
	assert.Contains(t, got.Err, "invalid query: this ( is never closed\n    night AND (train\n              ^\n")

	require.NoError(t, os.WriteFile("topics.tsv", []byte("1\tnight\n\n2\t\x1b titel:a\n"), 0o666))
	got = ftsblob.Run("search index --syntax --queries topics.tsv")
	assert.Equal(t, 2, got.Code)
	assert.Regexp(t, `topics.tsv.*line 3: invalid query: no column "titel".*\n    \\x1b titel:a\n         \^\n`, got.Err)
	assert.Empty(t, got.Out)

	ftsblob.OK("build early.jsonl --columns body --store=title -o stored.fts")
	got = ftsblob.Run("search stored.fts --syntax night title:train")
	assert.Equal(t, 2, got.Code)
	assert.Regexp(t, `no column "title" among those that can be searched.*\n    night title:train\n          \^\n`, got.Err)

	for _, flags := range []string{"--offset -1", "--count --trec", "--syntax --literal"} {
		assert.Equal(t, 2, ftsblob.Run("search out.fts night "+flags).Code, flags)
	}
}

func TestAQueryThatStartsWithADashIsExplained(t *testing.T) {
	ftsblob := withVoyages(t)
	for _, query := range []string{"-ferry", "-kernel", "-harbour", "-(a", "-5"} {
		got := ftsblob.Run("search out.fts --syntax " + query)
		assert.Equal(t, 2, got.Code, query)
		assert.Contains(t, got.Err, "starts with a dash goes last, after --", query)
	}
}

func TestCount(t *testing.T) {
	ftsblob := withVoyages(t)
	require.NoError(t, os.WriteFile("topics.tsv", []byte("q1\tnight\nq2\tmast\n"), 0o666))
	for _, source := range []string{"out.fts", "index"} {
		count := "search " + source + " --count -k 1 "
		assert.Equal(t, "3\n", ftsblob.OK(count+"night").Out)
		assert.Equal(t, `{"count":0}`+"\n", ftsblob.OK(count+"--json mast").Out)
		assert.Equal(t, "q1\t3\nq2\t0\n", ftsblob.OK(count+"--queries topics.tsv").Out)
		assert.Equal(t, `{"query":"q1","count":3}`+"\n"+`{"query":"q2","count":0}`+"\n", ftsblob.OK(count+"--queries topics.tsv --json").Out)
	}
}

func TestOnlyWhatLooksLikeSyntaxDrawsAHint(t *testing.T) {
	var s searchCommand
	columns := []string{"title"}
	for _, text := range []string{
		`"night train"`, `a "b c"~2`, "+a b", "a -b", "-東京", "a AND b", "a || b", "NOT a", "title:a", "(title:a)", "a^2", "a~", "a~1 b",
		"[a TO b}", "/ab?c/", "wh?t", "h*r", "*ing", "*:*",
	} {
		assert.True(t, s.looksLikeSyntax(text, columns), text)
	}
	for _, text := range []string{
		"e-mail", "what is it?", "harb* e-ma*", "a - b", "-5 degrees", "+44 20", "c++ and/or c#", "this and that", "ANDROID OS", "Portland OR",
		"(in brackets)", "note: this", "title: this", "12:30", "https://example.org/a?b", "/usr/bin/", `a 12" or 7" record`, "~5 km", "wow!", "--flag", "2^8",
	} {
		assert.False(t, s.looksLikeSyntax(text, columns), text)
	}

	ftsblob := withVoyages(t)
	got := ftsblob.OK(`search out.fts "night train" -- -ferry`)
	assert.Equal(t, clitest.Result{Out: got.Out}, ftsblob.OK("search out.fts night train ferry"))
	assert.Regexp(t, `^ftsblob: hint: the query is searched as plain words; give --syntax.*\n$`, got.Err)
	require.NoError(t, os.WriteFile("topics.tsv", []byte("1\ta\n2\t+a\n3\t+b\n"), 0o666))
	assert.Regexp(t, `^ftsblob: hint: the query "2" .*\n$`, ftsblob.OK("search out.fts --queries topics.tsv").Err)
}

func TestSyntaxFindsTheSameInABlobAndAFolder(t *testing.T) {
	ftsblob := withVoyages(t)
	for query, want := range map[string]string{
		`"night train"`:                    "ab",
		`body:"night train"~2`:             "ac",
		`--column title "night train"`:     "b",
		`-- +night -ferry`:                 "ab",
		`night AND NOT title:(ferry har*)`: "b",
		`--and night ferry OR kernel`:      "cd",
		`-- -kernel`:                       "abc",
		`title:harbour~1`:                  "ad",
		`/harbou?r/ AND k?rn*l`:            "d",
		`title:{ferry TO harbor]`:          "d",
		`*:*`:                              "abcd",
		`title:[x TO *]`:                   "",
	} {
		got := ftsblob.OK("search out.fts --syntax " + query)
		assert.Empty(t, got.Err, query)
		var ids []string
		for line := range strings.Lines(got.Out) {
			ids = append(ids, strings.Fields(line)[2])
		}
		slices.Sort(ids)
		assert.Equal(t, want, strings.Join(ids, ""), query)
		assert.Equal(t, got, ftsblob.OK("search index --syntax "+query), query)
		for _, source := range []string{"out.fts", "index"} {
			assert.Equal(t, fmt.Sprintln(len(want)), ftsblob.OK("search "+source+" --syntax --count "+query).Out, query)
		}
	}
	assert.Equal(t, ftsblob.OK("search out.fts night e-mail har*"), ftsblob.OK("search out.fts --syntax night e-mail har*"))
	assert.Contains(t, ftsblob.OK(`search index --syntax ... OR "!"`).Err, "has no tokens")
	assert.Contains(t, ftsblob.OK(`search index --syntax NOT ...`).Err, "has no tokens")
	assert.Empty(t, ftsblob.OK(`search index --syntax -- -night -kernel`))
}

func TestAPhraseWithoutPositionsNamesTheRemedy(t *testing.T) {
	ftsblob := withVoyages(t)
	ftsblob.OK("add plain early.jsonl")
	for _, rest := range []string{`plain.fts "night train"`, `plain.fts --count body:"no such"`, `plain "no such"`} {
		got := ftsblob.Run("search --syntax " + rest)
		assert.Equal(t, 1, got.Code, rest)
		assert.Equal(t, 1, strings.Count(got.Err, "--positions"), got.Err)
	}
	require.NoError(t, os.WriteFile("topics.tsv", []byte("q7\t\"night train\"\n"), 0o666))
	assert.Contains(t, ftsblob.Run("search plain --syntax --queries topics.tsv").Err, `the query "q7": a phrase needs`)
}

func TestOffsetKeepsTheRanks(t *testing.T) {
	ftsblob := withVoyages(t)
	for _, rest := range []string{"out.fts --trec", "index --trec", "index --syntax --json", "out.fts --syntax"} {
		search := "search " + rest + " night kernel "
		all := slices.Collect(strings.Lines(ftsblob.OK(search).Out))
		require.Len(t, all, 4)
		assert.Equal(t, all[1]+all[2], ftsblob.OK(search+"--offset 1 -k 2").Out, rest)
		assert.Equal(t, clitest.Result{}, ftsblob.OK(search+"--offset 9223372036854775807"), rest)
	}
}
