package run

import (
	"context"

	"github.com/ftsblob/ftsblob/internal/workers"
	"github.com/ftsblob/ftsblob/posting"
)

// Sound is a column that this library made, and that is known to keep the rules of
// posting.Stream. blob.Write checks every other.
type Sound struct {
	posting.Stream
	// Feeds, if set, takes the place of the stream.
	Feeds *Feeds
}

// Vouch marks the streams of a source as Sound.
func Vouch(source Source) Source {
	return func(column int) posting.Stream { return Sound{Stream: source(column)} }
}

// Sliced is a Source for blob.Write, which then cuts each column into slices.
func (f *Feeds) Sliced(int) posting.Stream { return Sound{Feeds: f} }

// MergeOn joins sources for blob.Write, on up to so many cores, which work until stop is
// called. Each takes FeedBytes. Only a merge on one core has positions.
func MergeOn(ctx context.Context, cores int, sources []Source, columns []int, limit *workers.Limit) (_ Source, stop func()) {
	groups := make([]Source, min(cores, len(sources)))
	if len(groups) < 2 {
		return Vouch(Merge(sources)), func() {}
	}
	for i := range groups {
		groups[i] = Merge(sources[i*len(sources)/len(groups) : (i+1)*len(sources)/len(groups)])
	}
	feeds := ReadAhead(ctx, groups, columns, limit)
	return feeds.Sliced, feeds.Stop
}
