package analysis

import (
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/ucd"
)

const (
	// maxWordBytes of decomposed text still compose to more than a token holds.
	maxWordBytes = 4 * MaxTokenBytes
	// maxMarks is how many attached marks in a row are kept, as in the stream-safe
	// text of UAX 15. It bounds the work of putting them in order.
	maxMarks = 30
)

// word collects the folded letters and marks of one token.
type word struct {
	accents accents

	text        []byte
	base        rune // the last letter
	accented    bool // whether base is Latin or Greek
	marks       int  // attached ones in a row
	hasAttached bool // if not, the text is in NFC as it is

	composer ucd.Composer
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
		w.hasAttached = true
	}
	w.add(r)
}

func (w *word) add(r rune) {
	if len(w.text) < maxWordBytes {
		w.text = utf8.AppendRune(w.text, r)
	}
}

func (w *word) end(sink Sink) {
	switch {
	case w.hasAttached:
		w.composed = w.composer.Append(w.composed[:0], w.text)
		sink.Add(w.composed)
	case len(w.text) > 0:
		sink.Add(w.text)
	}
	w.text = w.text[:0]
	w.hasAttached = false
}
