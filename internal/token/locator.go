package token

// Locator is a tokenizer that can tell where its tokens are. Each of them takes the next
// place, and a text gives the same tokens if it is cut where one starts.
type Locator interface {
	// NextToken finds the first token of a text from a byte on, which is 0 or the end of a token.
	NextToken(text []byte, from int) (start, end int, found bool)
}
