package main

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestATRECRunHasEveryDigitOfAScore(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "ship at sea\nship\n"})
	ftsblob.OK("build in.txt -o out.fts")
	for _, boost := range []string{"1e-9", "1", "1e9"} {
		args := "search out.fts ship -k 1 --column body^" + boost
		var want struct{ Score float64 }
		require.NoError(t, json.Unmarshal([]byte(ftsblob.OK(args+" --json").Out), &want))
		got, err := strconv.ParseFloat(strings.Fields(ftsblob.OK(args + " --trec").Out)[4], 64)
		require.NoError(t, err)
		assert.Equal(t, want.Score, got)
	}
}

func TestATRECRunRefusesARepeatedTopic(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "ship\n", "topics.tsv": "7\tship\n8\tship\n 7 \tsea\n"})
	ftsblob.OK("build in.txt -o out.fts")
	got := ftsblob.Run("search out.fts --queries topics.tsv --trec")
	assert.Equal(t, 1, got.Code)
	assert.Contains(t, got.Err, `line 3: the topic id "7" is repeated`)
	assert.Empty(t, got.Out)
	ftsblob.OK("search out.fts --queries topics.tsv")
}

func TestAQueryWithoutTokensSaysSo(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "the ship\n", "topics.tsv": "q1\tship\nq2\tof the\nq3\tmast\nq4\t\n", "none.tsv": "\n"})
	ftsblob.OK("build in.txt -o out.fts --analyzer english")
	ftsblob.OK("add index in.txt --analyzer english")
	for _, source := range []string{"out.fts", "index"} {
		search := "search " + source + " "
		for _, query := range []string{"the", "--and the of", "?!", "*"} {
			assert.Contains(t, ftsblob.OK(search+query).Err, "warning: the query has no tokens", query)
		}
		for _, query := range []string{"ship", "mast", "the mast", "the*"} {
			assert.Empty(t, ftsblob.OK(search+query).Err, query)
		}
		assert.Regexp(t, `^.*"q2" has no tokens.*"of the"\n.*"q4" has no tokens.*\n$`, ftsblob.OK(search+"--queries topics.tsv --trec").Err)
		assert.Contains(t, ftsblob.OK(search+"--queries none.tsv").Err, "none.tsv has no queries")
	}
}

func TestEveryBadOptionOfSearchIsAWrongCall(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"in.txt": "ship\n", "none.tsv": ""})
	ftsblob.OK("build in.txt -o out.fts")
	ftsblob.OK("add index in.txt")
	ftsblob.OK("search out.fts ship --k1 1e6 --b 1 --column body^1e9")
	for _, option := range []string{
		"--k1 1e7", "--k1 -1", "--k1 NaN", "--k1 Inf", "--b 1.5", "--b NaN", "-k 0", "-k -1", "--json --trec",
		"--column body^1e10", "--column body^1e-10", "--column body^0", "--column body^NaN", "--column body^", "--column other",
	} {
		for _, rest := range []string{"out.fts ship", "index ship", "out.fts --queries none.tsv"} {
			assert.Equal(t, 2, ftsblob.Run("search "+rest+" "+option).Code, "%s %s", rest, option)
		}
	}
}
