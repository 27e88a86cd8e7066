package segment

import (
	"context"

	"github.com/ftsblob/ftsblob/fts/search"
)

// Highlighter is search.Searcher.Highlighter for a folder. A term is as rare as it is in
// all the segments together.
func (s *Snapshot) Highlighter(ctx context.Context, q search.Query, o search.HighlightOptions) (*search.Highlighter, error) {
	stats, err := s.Statistics(ctx, q)
	if err != nil {
		return nil, err
	}
	q.Statistics = overlay(stats, q.Statistics)
	return s.blank.searcher.Highlighter(ctx, q, o)
}
