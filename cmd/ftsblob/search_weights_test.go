package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestScoringByWeightsTakesRepeatsAndBoosts(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.txt": "##ing Harbour Harbour\n", "b.txt": "##ing ##ing ##ing harbour\n"})
	ftsblob.OK("build a.txt b.txt --analyzer whitespace -o out.fts")
	ftsblob.OK("add index a.txt --analyzer whitespace")
	ftsblob.OK("add index b.txt --analyzer whitespace")
	for _, source := range []string{"out.fts", "index"} {
		for _, query := range []string{"##ing Harbour Harbour", "--syntax ##ing Harbour^2"} {
			assert.Regexp(t, `^0\s+5\.0+\n1\s+3\.0+\n$`, ftsblob.OK("search "+source+" --scoring weights "+query).Out)
		}
	}
	for flags, want := range map[string]string{"--scoring tf": "bm25 or weights", "--scoring weights --b 0": "belong to BM25"} {
		got := ftsblob.Run("search out.fts harbour " + flags)
		assert.Equal(t, 2, got.Code)
		assert.Contains(t, got.Err, want)
	}
}
