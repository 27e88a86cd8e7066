// Package far is what the library's packages share about blobs that are slow to reach, and
// that is no part of its API.
package far

// Fetcher returns what fetches ahead for a *blob.Reader that WithContext gave, and that one
// goroutine has to itself. Package blob sets it, and the search engine declares the methods.
var Fetcher func(view any) any

// DefaultCacheBytes is the size of the cache where the caller gives none.
const DefaultCacheBytes = 64 << 20
