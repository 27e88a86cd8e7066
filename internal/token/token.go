// Package token carries tokens from a tokenizer to their consumer in batches,
// so that the consumer can overlap its cache misses.
//
// A [Batcher] gathers the tokens. A batch is a text, and a [Span] in it for each.
package token

import "unicode/utf8"

const (
	// MaxBytes is the length at which a token is cut.
	MaxBytes = 1024
	// BatchTokens is the most tokens in a batch.
	BatchTokens = 512
	// BatchBytes is the most text in a batch.
	BatchBytes = 4096
	// Padding is how many readable bytes follow the last token of a batch,
	// which lets a consumer load a short token as two whole words.
	Padding = 16
)

// Span locates a token in the text of its batch.
type Span struct{ Start, End uint16 }

// Batcher is the sink that the builder and search hand to tokenizers.
type Batcher struct {
	// Consume receives each batch. It must not keep its arguments. If it is nil, the tokens
	// are held for the owner to take, and Overflowed tells that some did not fit.
	Consume    func(text []byte, spans []Span)
	Overflowed bool
	// Cut counts tokens cut to MaxBytes, Dropped the words that a tokenizer
	// could not index.
	Cut, Dropped int64

	tokens, used int
	spans        [BatchTokens]Span
	text         [BatchBytes + Padding]byte
}

// Add copies one token into the batch. An empty token is ignored.
func (b *Batcher) Add(token []byte) {
	if len(token) > MaxBytes {
		token = cut(token)
		b.Cut++
	}
	if len(token) == 0 {
		return
	}
	if !b.HasRoom(1, len(token)) {
		if b.Consume == nil {
			b.Overflowed = true
			return
		}
		b.Flush()
	}
	end := b.used + copy(b.text[b.used:], token)
	b.spans[b.tokens] = Span{uint16(b.used), uint16(end)}
	b.tokens++
	b.used = end
}

// AddBatch passes on tokens that already keep the limits of a batch.
func (b *Batcher) AddBatch(text []byte, spans []Span) {
	switch {
	case len(spans) == 0:
	case b.Consume == nil:
		b.hold(text, spans)
	default:
		b.Flush()
		b.Consume(text, spans)
	}
}

// Flush hands over the tokens that are waiting.
func (b *Batcher) Flush() {
	if b.tokens > 0 {
		b.Consume(b.text[:], b.spans[:b.tokens])
		b.tokens = 0
		b.used = 0
	}
}

// cut shortens token to at most MaxBytes without splitting a UTF-8 character.
func cut(token []byte) []byte {
	for end := MaxBytes; end > MaxBytes-utf8.UTFMax; end-- {
		if utf8.RuneStart(token[end]) {
			return token[:end]
		}
	}
	return token[:MaxBytes]
}
