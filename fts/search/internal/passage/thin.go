package passage

import "slices"

const (
	// mostMatches is how many matches are gathered before the hopeless ones are dropped.
	mostMatches = 1 << 12
	// mostNarrowed is how many are located exactly without a choice among them first.
	mostNarrowed = 1 << 8
)

// thin drops the matches that are far from the best windows, as far as their rough spans
// tell. It keeps those that may be shown with a match that is still to come, in the given
// value from the given byte on.
func (f *Finder) thin(value, from int) {
	// Rough spans may mislead, so more windows stay in the running than are wanted.
	const spareWindows = 6
	for i := range f.matches {
		m := &f.matches[i]
		start := m.bounds().Start
		m.Span = Span{start, max(m.first.Start, m.last.Start) + 1}
	}
	sortMatches(f.matches)
	c := &f.chooser
	hopes := c.choose(f.ctx, f.values, f.matches, 2*c.count+spareWindows, c.size+pieceBytes, func(r region) Span { return spanOf(r.best.matches) })
	if value < len(f.values) {
		hopes = append(hopes, choice{value, Span{from - c.size - pieceBytes, len(f.values[value])}})
	}

	// A passage around a match that counts must find all the others that it shows.
	shown := make([]choice, len(hopes))
	for i := range f.matches {
		m := &f.matches[i]
		hope := slices.IndexFunc(hopes, func(h choice) bool { return h.value == m.value && h.holds(m.Span) })
		m.counts = m.counts && hope >= 0
		if hope >= 0 {
			shown[hope].include(m.value, m.bounds())
		}
	}
	if value < len(f.values) {
		shown = append(shown, choice{value, Span{from, len(f.values[value])}})
	}
	f.matches = slices.DeleteFunc(f.matches, func(m match) bool {
		bounds := m.bounds()
		return !slices.ContainsFunc(shown, func(s choice) bool {
			return s.value == m.value && bounds.End+c.size > s.Start && bounds.Start-c.size < s.End
		})
	})
}

func (c *choice) include(value int, s Span) {
	if c.size() > 0 {
		s = Span{min(c.Start, s.Start), max(c.End, s.End)}
	}
	*c = choice{value, s}
}
