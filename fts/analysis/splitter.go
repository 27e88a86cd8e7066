package analysis

import "unicode/utf8"

// splitter applies the rules of the unicode analyzers to any text, a folded
// character at a time.
type splitter struct {
	word  word
	grams grams
}

func newSplitter(a accents) *splitter { return &splitter{word: word{accents: a}} }

func (s *splitter) Tokenize(text []byte, sink Sink) {
	s.write(text, sink)
	s.word.end(sink)
	s.grams.end(sink)
}

// write leaves the last word, or sequence of unspaced characters, open.
func (s *splitter) write(text []byte, sink Sink) {
	accents := s.word.accents
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text) // a bad byte gives U+FFFD, a separator
		text = text[size:]
		c := accents.lookup(r)
		switch {
		case c.folded != "":
			for _, part := range c.folded {
				s.add(part, accents.lookup(part), sink)
			}
		case !s.grams.join(r): // only here, so that ㅋㅠ stays two letters
			s.add(r, c, sink)
		}
	}
}

func (s *splitter) add(r rune, c *char, sink Sink) {
	switch c.class {
	case separator:
		s.word.end(sink)
		s.grams.end(sink)
	case wordBreak:
		s.word.end(sink)
	case letter:
		s.grams.end(sink)
		s.word.addLetter(r, c)
	case mark:
		s.word.addMark(r, c)
	case unspaced:
		s.word.end(sink)
		s.grams.add(r, c, sink)
	case ignored:
	}
}
