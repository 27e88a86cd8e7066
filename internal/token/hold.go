package token

// Mark is a state of a Batcher that holds its tokens. The zero value is its start.
type Mark struct {
	Tokens       int
	used         int
	cut, dropped int64
}

// Mark returns the state that Truncate can go back to.
func (b *Batcher) Mark() Mark { return Mark{b.tokens, b.used, b.Cut, b.Dropped} }

// Truncate forgets all that came after a mark.
func (b *Batcher) Truncate(m Mark) {
	b.tokens = m.Tokens
	b.used = m.used
	b.Cut = m.cut
	b.Dropped = m.dropped
	b.Overflowed = false
}

// Len returns the number of tokens that are held.
func (b *Batcher) Len() int { return b.tokens }

// HasRoom reports whether so many tokens, of so many bytes in all, can be held.
func (b *Batcher) HasRoom(tokens, bytes int) bool {
	return b.tokens+tokens <= BatchTokens && b.used+bytes <= BatchBytes
}

// Held returns the batch so far.
func (b *Batcher) Held() (text []byte, spans []Span) { return b.text[:], b.spans[:b.tokens] }

// hold copies a batch, with the text between its tokens.
func (b *Batcher) hold(text []byte, spans []Span) {
	start := spans[0].Start
	text = text[start:spans[len(spans)-1].End]
	if !b.HasRoom(len(spans), len(text)) {
		b.Overflowed = true
		return
	}
	shift := uint16(b.used) - start
	for i, span := range spans {
		b.spans[b.tokens+i] = Span{span.Start + shift, span.End + shift}
	}
	b.tokens += len(spans)
	b.used += copy(b.text[b.used:], text)
}
