package corpus

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

const (
	// windowBytes is how much text is searched for a query's words, from a random place.
	windowBytes = 256
	// maxDraws ends the search in a corpus that cannot give the queries.
	maxDraws = 1_000_000
)

// queryMix has the kinds and lengths of the search benchmark game's 962 queries, in its numbers.
var queryMix = []struct {
	count, words int
	spell        func(d *drawing, words []string) []string
}{
	{198, 2, threeKinds},
	{83, 3, threeKinds},
	{13, 4, threeKinds},
	{2, 5, threeKinds},
	{3, 6, threeKinds},
	{1, 7, threeKinds},
	{1, 21, anyWord},
	{10, 2, oneRequired},
	{20, 3, oneRequired},
	{10, 4, oneRequired},
	{4, 2, othersExcluded},
	{15, 3, othersExcluded},
	{1, 1, anyWord},
	{1, 3, phraseAndWord},
}

// Queries writes seeded queries in Lucene's syntax, one a line. The words of each are neighbours at
// a random place in the corpus, so a word is as common in the queries as in the text.
func Queries(w io.Writer, corpus []byte) error {
	d := drawing{corpus: corpus, rng: rand.NewPCG(1, 1), drawn: map[string]bool{}}
	var queries []string
	for _, kind := range queryMix {
		for range kind.count {
			words := d.words(kind.words)
			queries = append(queries, kind.spell(&d, words)...)
		}
	}
	if d.draws >= maxDraws {
		return errors.New("the corpus has too few words to draw queries from")
	}
	_, err := io.WriteString(w, strings.Join(queries, "\n")+"\n")
	return err
}

func anyWord(_ *drawing, words []string) []string { return []string{strings.Join(words, " ")} }

func threeKinds(_ *drawing, words []string) []string {
	text := strings.Join(words, " ")
	return []string{"+" + strings.Join(words, " +"), `"` + text + `"`, text}
}

func oneRequired(d *drawing, words []string) []string {
	required := d.below(len(words))
	words[required] = "+" + words[required]
	return anyWord(d, words)
}

func othersExcluded(_ *drawing, words []string) []string {
	return []string{"+" + strings.Join(words, " -")}
}

func phraseAndWord(_ *drawing, words []string) []string {
	return []string{`+"` + words[0] + " " + words[1] + `" +` + words[2]}
}

// A drawing picks words from a corpus.
type drawing struct {
	corpus []byte
	rng    *rand.PCG
	draws  int
	drawn  map[string]bool
}

func (d *drawing) below(n int) int { return int(d.rng.Uint64() % uint64(n)) }

// words returns n neighbouring words that differ, and that it has not returned before. After
// maxDraws they are empty.
func (d *drawing) words(n int) []string {
	for ; d.draws < maxDraws && len(d.corpus) > 0; d.draws++ {
		start := d.below(len(d.corpus))
		words := wholeWords(d.corpus[start:min(start+windowBytes, len(d.corpus))])
		if len(words) < n {
			continue
		}
		words = words[:n]
		text := strings.Join(words, " ")
		differ := len(slices.Compact(slices.Sorted(slices.Values(words)))) == n
		if differ && onlyLetters.MatchString(text) && !d.drawn[text] {
			d.drawn[text] = true
			return words
		}
	}
	d.draws = maxDraws
	return make([]string, n)
}

var (
	// wordPattern matches what takes a position under the ascii analyzer, whether or not it is dropped.
	wordPattern = regexp.MustCompile(`(?:[[:alnum:]]|[^[:ascii:]])+`)
	onlyLetters = regexp.MustCompile(`^[a-z ]+$`)
)

// wholeWords returns the words of a window's first line, without the two that it may have cut.
func wholeWords(window []byte) []string {
	line, _, _ := bytes.Cut(window, []byte("\n"))
	words := wordPattern.FindAllString(string(line), -1)
	if len(words) < 2 {
		return nil
	}
	words = words[1 : len(words)-1]
	for i, word := range words {
		words[i] = strings.ToLower(word)
	}
	return words
}
