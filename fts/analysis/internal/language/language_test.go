package language

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

// firstPart takes the accents off a Latin letter.
func firstPart(r rune) string {
	if !ucd.Latin.Has(r) {
		return ""
	}
	first, _ := utf8.DecodeRuneInString(ucd.Caseless(r))
	return string(first)
}

// inventedWords joins stop words and suffixes, to reach every step of a stemmer.
func inventedWords(l *Language, n int) (words []string) {
	starts := strings.Fields(l.stopWords)
	pieces := strings.Fields(l.moreSuffixes + " " + l.accented + " " + l.same + " " + l.own)
	for _, table := range l.suffixes {
		for _, entry := range *table {
			pieces = append(pieces, strings.ToLower(entry.Str))
		}
	}
	rng := testutil.Rand(1)
	for range n {
		var word strings.Builder
		for range rng.IntN(4) {
			word.WriteString(starts[rng.IntN(len(starts))])
		}
		for range 1 + rng.IntN(3) {
			word.WriteString(pieces[rng.IntN(len(pieces))])
		}
		words = append(words, word.String())
	}
	return words
}

// Blobs hold these terms: other stems, folds or stop words need a new version.
func TestStemsAndStopWordsArePinned(t *testing.T) {
	want := map[string]string{
		"arabic":     "476e3fb215ed4894a9f41a62001a494b",
		"danish":     "6bb0ba209a72c0ddc55cccaec06da111",
		"dutch":      "442eb799a90f5a8d7c8662cdee4d415c",
		"finnish":    "d6dacc46346d70e2ed4c8dc894192548",
		"french":     "53c5995d2eae792e58c520d0f6647ffe",
		"german":     "7f37b6ef1c569fee44186f8329cf33b8",
		"hungarian":  "5c868e977d6367d539c9b0dd21f9150e",
		"irish":      "f4c3910a82a94adf1681f9c0cde0a9ae",
		"italian":    "8686948db2f77719066f27f8dfbdcca6",
		"norwegian":  "1447a68ed32ba59aa051e407d98eb6b5",
		"persian":    "faa17e79f27d93a7e07fb0819cdbbf6d",
		"portuguese": "21d0f1bd02076ce48f7ebd0db7c91eb2",
		"romanian":   "2eb1febb0deec026e20900244dc182de",
		"russian":    "8ac44fd2c43917e07e3755ac78aa9c35",
		"spanish":    "b069e6474a9b6a836881ae6a08baeef7",
		"swedish":    "6bb7c4afb0962052c3dfa6e66911cea2",
		"tamil":      "53e5f0e4695eb4232455e35202c00376",
		"turkish":    "7fbcac49bcdae67e5deee7fa5f32e973",
	}
	for number := range All {
		l, s := &All[number], NewStemmer(number, firstPart)
		digest := sha256.New()
		fmt.Fprintln(digest, strings.Fields(l.stopWords), strings.Fields(l.elided))
		for _, word := range inventedWords(l, 5000) {
			fmt.Fprintf(digest, "%s\n", s.Term([]byte(word)))
		}
		assert.Equal(t, want[l.Name], fmt.Sprintf("%x", digest.Sum(nil)[:16]), l.Name)
	}
}

func TestASharedCacheChangesNothing(t *testing.T) {
	cache := new(Cache)
	for number := range All {
		s := NewStemmer(number, firstPart)
		s.Cache = cache
		words := append(inventedWords(&All[number], 3000), "houses", "de", strings.Repeat("é", 64), strings.Repeat("é", 65))
		for _, word := range append(words, words...) {
			want := string(s.term([]byte(word)))
			require.Equal(t, want, string(s.Term([]byte(word))), "%s: %s", All[number].Name, word)
		}
	}
	require.Len(t, cache.slots, maxSlots)
	require.Equal(t, offsetMask+1, cap(cache.text))
}

func FuzzStemmers(f *testing.F) {
	for number := range All {
		for _, word := range inventedWords(&All[number], 3) {
			f.Add(word)
		}
	}
	f.Fuzz(func(t *testing.T, word string) {
		if word == "" || !utf8.ValidString(word) {
			return
		}
		for number := range All {
			s := NewStemmer(number, firstPart)
			require.True(t, utf8.Valid(s.Term([]byte(word))), All[number].Name)
		}
	})
}

// A stemmer is likeliest to go wrong where little or nothing comes before a suffix.
func TestStemmersSurviveShortWordsOfAnyWidth(t *testing.T) {
	for number := range All {
		s := NewStemmer(number, firstPart)
		for _, suffix := range append(s.suffixes(), strings.Fields(All[number].stopWords)...) {
			for _, other := range []string{"", "a", "ж", "ab", "aжж", "aகக", "ab𐐨𐐨", "கக", "ال"} {
				for _, word := range []string{other + suffix, suffix + other, suffix + other + suffix} {
					require.True(t, utf8.Valid(s.Term([]byte(word))), "%s: %s", All[number].Name, word)
				}
			}
		}
	}
}

func TestEveryStopWordIsSpelledAsItIsSought(t *testing.T) {
	for number := range All {
		s := NewStemmer(number, firstPart)
		for word := range strings.FieldsSeq(All[number].stopWords) {
			unified, _ := s.unify([]byte(word))
			assert.Equal(t, word, string(unified), All[number].Name)
		}
	}
}
