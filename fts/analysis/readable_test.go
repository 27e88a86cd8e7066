package analysis

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// silent hides what a tokenizer says of the words that it drops.
type silent struct{ Tokenizer }

func TestCanReadGuessesWhatTheBuiltInTokenizersSay(t *testing.T) {
	for a, words := range map[Analyzer]map[string]bool{
		ASCII():   {"ship": true, "-": true, "—": true, "☺": true, "\xff": true, "café": false, "東京": false, "١٩": false},
		English(): {"ship": true, "the": true, "A": true, "of-the": true, "it's": true, "東京": true, "": true},
	} {
		for word, want := range words {
			assert.Equal(t, want, CanRead(a.NewTokenizer(), []byte(word)), "%s: %q", a.Name(), word)
			assert.Equal(t, want, CanRead(silent{a.NewTokenizer()}, []byte(word)), "silent %s: %q", a.Name(), word)
		}
	}
}
