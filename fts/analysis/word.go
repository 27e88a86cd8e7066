package analysis

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	// maxWordBytes of decomposed text still compose to more than a token holds.
	maxWordBytes = 4 * MaxTokenBytes
	// maxMarks is how many attached marks in a row x/text can put in order.
	maxMarks = 30
)

// word collects the folded letters and marks of one token.
type word struct {
	accents accents

	text     []byte
	base     rune // the last letter
	accented bool // whether base is Latin or Greek
	marks    int  // attached ones in a row
	hasMarks bool

	composer norm.Iter
	composed []byte
}

func (w *word) addLetter(r rune, c *char) {
	w.base = r
	w.accented = c.traits&accentable != 0
	w.marks = 0
	w.add(r)
}

func (w *word) addMark(r rune, c *char) {
	if len(w.text) == 0 || w.accented && w.accents.drops(w.base, r) {
		return
	}
	switch {
	case c.traits&attached == 0:
		w.marks = 0
	case w.marks == maxMarks:
		return
	default:
		w.marks++
	}
	w.hasMarks = true
	w.add(r)
}

func (w *word) add(r rune) {
	if len(w.text) < maxWordBytes {
		w.text = utf8.AppendRune(w.text, r)
	}
}

func (w *word) end(sink Sink) {
	switch {
	case w.hasMarks:
		sink.Add(w.compose())
	case len(w.text) > 0:
		sink.Add(w.text)
	}
	w.text = w.text[:0]
	w.hasMarks = false
}

// compose uses an iterator because norm.NFC.Append allocates.
func (w *word) compose() []byte {
	w.composed = w.composed[:0]
	w.composer.Init(norm.NFC, w.text)
	for !w.composer.Done() {
		w.composed = append(w.composed, w.composer.Next()...)
	}
	return w.composed
}
