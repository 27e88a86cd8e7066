package token

// Sharer is a tokenizer with a cache that can serve others of its kind. A lane then has
// one, however many languages its columns are in.
type Sharer interface {
	// ShareWith gives up the cache for that of another tokenizer of the same goroutine,
	// if that is of its kind.
	ShareWith(other any)
}
