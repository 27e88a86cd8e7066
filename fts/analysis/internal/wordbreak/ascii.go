package wordbreak

import (
	"bytes"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/token"
)

// ascii describes the bytes of ASCII. Any other byte counts as a letter.
var ascii = func() (table [256]char) {
	for c := range table {
		table[c] = letter
		if c < utf8.RuneSelf {
			table[c] = describe(rune(c))
		}
	}
	return table
}()

// isCut reports whether a text has the same words if it is cut before this byte, wherever that is.
func isCut(c byte) bool { return ascii[c]&^(space|newline) == 0 }

// CutBefore returns the last place up to text[at] where a cut changes no word. It may be 0.
func CutBefore(text []byte, at int) int {
	for at > 0 && !isCut(text[at]) {
		at--
	}
	return at
}

// CutAfter returns the first such place from at on. It may be the end of the text.
func CutAfter(text []byte, at int) int {
	for at < len(text) && !isCut(text[at]) {
		at++
	}
	return at
}

// JoinRuns turns the runs of letters and digits of a text into its words, in place. The text
// must be ASCII from the cut before the first run to the cut after the last. The punctuation
// inside words is copied to lower, which has the runs at the same places as the text.
func JoinRuns(text, lower []byte, runs []token.Span) (words []token.Span) {
	if len(runs) == 0 {
		return nil
	}
	around := text[max(int(runs[0].Start)-1, 0):min(int(runs[len(runs)-1].End)+1, len(text))]
	if bytes.IndexByte(around, '_') >= 0 {
		runs = joinAtUnderscores(text, lower, runs)
	}
	last := 0
	for _, run := range runs[1:] {
		// Most texts have a space between most runs, and a full stop between some. Only
		// both tests together are seldom true, and so easy to predict.
		end := runs[last].End
		if mayBridge[text[end]]&mayBeBridged[text[end+1]] != 0 && bridges(ascii[text[end-1]], ascii[text[end]], ascii[text[end+1]]) {
			lower[end] = text[end]
			runs[last].End = run.End
			continue
		}
		last++
		runs[last] = run
	}
	return runs[:last+1]
}

var mayBridge, mayBeBridged = bytesWith(midLetter | midNumber), bytesWith(letter | numeric)

func bytesWith(classes char) (table [256]byte) {
	for c := range table {
		if ascii[c]&classes != 0 {
			table[c] = 1
		}
	}
	return table
}

// joinAtUnderscores widens each run over the underscores beside it, and joins those that meet.
func joinAtUnderscores(text, lower []byte, runs []token.Span) []token.Span {
	joined := runs[:0]
	for _, run := range runs {
		for int(run.End) < len(text) && text[run.End] == '_' {
			lower[run.End] = '_'
			run.End++
		}
		if n := len(joined); n > 0 && joined[n-1].End == run.Start {
			joined[n-1].End = run.End
			continue
		}
		for run.Start > 0 && text[run.Start-1] == '_' {
			run.Start--
			lower[run.Start] = '_'
		}
		joined = append(joined, run)
	}
	return joined
}
