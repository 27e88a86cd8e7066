// Package headless tells a table that has no header by how its first row is like the others.
package headless

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// phraseWords is the fewest words that read as a phrase, and not as a name.
const phraseWords = 3

// IsData reports whether the first row is like the values below it, which are given
// for each of its cells.
func IsData(first []string, below [][]string) bool {
	blendsIn := true
	hasPhrase := false
	for i, cell := range first {
		if resembles(cell, below[i]) {
			return true
		}
		blendsIn = blendsIn && !usualName.MatchString(cell) && most(below[i], func(value string) bool { return isWrittenLike(cell, value) })
		hasPhrase = hasPhrase || countWords(cell) >= phraseWords
	}
	return blendsIn && hasPhrase
}

var (
	number  = regexp.MustCompile(`\d+`)
	hexCode = regexp.MustCompile(`^(?i)[0-9a-f][0-9a-f-]{11,}$`)
	address = regexp.MustCompile(`^(\w+://|\S+@\S+\.)\S+$`)
	// usualName has words of which few headers have none.
	usualName = regexp.MustCompile(`(?i)(^|[^a-z])(\w?id|key|name|title|text|body|content|description|comment|note|review|summary|` +
		`label|type|category|date|query|question|answer|message|subject|author|user|product|item|value|url)s?([^a-z]|$)`)
)

// resembles reports whether cell could be one of values, and hardly a name for them.
func resembles(cell string, values []string) bool {
	const labelShare = 10
	words := countWords(cell)
	labels := count(values, func(value string) bool { return value == cell })
	switch {
	case len(values) == 0:
		return false
	case labels > 0 && labelShare*labels >= len(values) && (labels > 1 || len(values) < labelShare):
		return true // a label, as "ham" among "ham" and "spam"
	case hexCode.MatchString(cell), address.MatchString(cell):
		return true
	case words > phraseWords && !startsWithCapital(cell), words >= phraseWords && strings.ContainsAny(cell[len(cell)-1:], ".!"):
		return most(values, func(value string) bool { return countWords(value) >= phraseWords })
	}
	// A code or a date, as q1 above q2.
	form := number.ReplaceAllString(cell, "0")
	return number.MatchString(cell) && most(values, func(value string) bool { return number.ReplaceAllString(value, "0") == form })
}

// isWrittenLike reports whether two cells start and end alike, and are about as long.
func isWrittenLike(a, b string) bool {
	return startsWithCapital(a) == startsWithCapital(b) &&
		strings.HasSuffix(a, "?") == strings.HasSuffix(b, "?") &&
		max(countWords(a), countWords(b)) < 2*min(countWords(a), countWords(b))
}

func count(values []string, counts func(value string) bool) (n int) {
	for _, value := range values {
		if counts(value) {
			n++
		}
	}
	return n
}

func most(values []string, holds func(value string) bool) bool {
	return 2*count(values, holds) > len(values)
}

func countWords(text string) int { return len(strings.Fields(text)) }

func startsWithCapital(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsUpper(first)
}
