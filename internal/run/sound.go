package run

import "github.com/ftsblob/ftsblob/posting"

// Sound is a stream that this library made, and that is known to keep the rules of
// posting.Stream. blob.Write checks every other.
type Sound struct{ posting.Stream }

// Vouch marks the streams of a source as Sound.
func Vouch(source Source) Source {
	return func(column int) posting.Stream { return Sound{source(column)} }
}
