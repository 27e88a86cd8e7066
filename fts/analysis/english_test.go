package analysis

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"

	"github.com/blevesearch/snowballstem"
	snowball "github.com/blevesearch/snowballstem/english"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// plainEnglish is the analyzer without its cache.
func plainEnglish(text string) (stems []string) {
	for _, word := range Tokens(Unicode(), text) {
		if isStopWord(word) {
			continue
		}
		if isASCII([]byte(word)) && len(word) <= maxStemmedBytes {
			env := snowballstem.NewEnv(word)
			snowball.Stem(env)
			word = env.Current()
		}
		stems = append(stems, word)
	}
	return stems
}

// inventedWords returns words that reach every step of the stemmer.
func inventedWords(n int) string {
	starts := strings.Fields("b d y a e o ay hop tr st sk ll w x 2 gener commun arsen proc succ inn news")
	endings := strings.Fields(`s ss us sses ied ies eed eedly ed edly ing ingly y e l at bl iz tional enci anci abli
		entli izer ization ational ation ator alism aliti alli fulness ousli ousness iveness iviti biliti bli logi
		fulli lessli li alize icate iciti ical ful ness ative al ance ence er ic able ible ant ement ment ent ism
		ate iti ous ive ize sion tion`)
	rng := testutil.Rand(1)
	var text strings.Builder
	for range n {
		text.WriteString(randomText(rng, starts, 4) + randomText(rng, endings, 2) + " ")
	}
	return text.String()
}

func TestEnglish(t *testing.T) {
	for text, want := range map[string]string{
		"The runner’s RUNNING and the dog's runs": "runner run dog run",
		"skies dying generously happy news":       "sky die generous happi news",
		"naïve cafés of 東京 in the 1990s":          "naiv cafe 東 東京 京 1990s",
		"who may will us can":                     "who may will us can",
		"electroencephalographically книги":       "electroencephalographically книги",
	} {
		assert.Equal(t, strings.Fields(want), Tokens(English(), text))
	}
	assert.Empty(t, Tokens(English(), stopWords))
}

func TestTheCacheOfStemsChangesNothing(t *testing.T) {
	text := inventedWords(40_000)
	want := plainEnglish(text)
	tokens := tokensFunc(English().NewTokenizer())
	require.Equal(t, want, tokens(text))
	require.Equal(t, want, tokens(text))
}

// Blobs hold these tokens: other stems or stop words need a new version.
func TestStemsAndStopWordsArePinned(t *testing.T) {
	digest := func(words []string) string {
		sum := sha256.Sum256([]byte(strings.Join(words, " ")))
		return fmt.Sprintf("%x", sum[:16])
	}
	assert.Equal(t, "10045f3ab53c47771ba2d00d0c74ed66", digest(sortedStopWords()))
	assert.Equal(t, "4747fa5ef4b44354ccba883687d66629", digest(Tokens(English(), inventedWords(20_000))))
}
