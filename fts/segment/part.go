package segment

import (
	"maps"
	"slices"
)

// part is a segment as the writer has it, with deletions that go on growing.
type part struct {
	*segment
	// weight measures the work of merging it. Unlike bytes it adds up, so ten
	// segments of one level make one of the next.
	weight int64
	dead   deletions
	// dying gathers deletions, so that not each of them copies dead.
	dying map[uint32]struct{}
}

func newPart(s *segment, dead deletions) *part {
	// Merging this much stored text takes about as long as merging a posting.
	const textPerPosting = 4
	weight := totals(s.reader).Postings + int64(s.Documents)
	for _, c := range s.reader.Columns() {
		weight += c.StoredStats().Bytes / textPerPosting
	}
	return &part{segment: s, weight: weight, dead: dead}
}

// delete reports whether doc was live.
func (p *part) delete(doc uint32) bool {
	if _, isDying := p.dying[doc]; isDying || p.dead.has(doc) {
		return false
	}
	if p.dying == nil {
		p.dying = map[uint32]struct{}{}
	}
	p.dying[doc] = struct{}{}
	// Dying may grow with dead, so that the copies add up to linear work.
	const (
		deadPerDying = 16
		leastDying   = 1024
	)
	if len(p.dying) > max(len(p.dead)/deadPerDying, leastDying) {
		p.deletions()
	}
	return true
}

// deletions returns all of them so far.
func (p *part) deletions() deletions {
	p.dead = p.dead.with(slices.Collect(maps.Keys(p.dying)))
	p.dying = nil
	return p.dead
}

func (p *part) liveDocuments() uint32 { return p.Documents - uint32(len(p.dead)+len(p.dying)) }

func (p *part) size() size {
	return size{weight: float64(p.weight), live: float64(p.liveDocuments()) / float64(max(p.Documents, 1))}
}
