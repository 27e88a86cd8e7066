package passage

import (
	"bytes"
	"sort"
	"unicode"
)

// spans are in order, and neither overlap nor touch.
type spans []Span

// add takes a span that starts no earlier than those before it.
func (list spans) add(s Span) spans {
	if last := len(list) - 1; last >= 0 && s.Start <= list[last].End {
		list[last].End = max(list[last].End, s.End)
		return list
	}
	return append(list, s)
}

func (list spans) areCutAt(at int) bool {
	i := sort.Search(len(list), func(i int) bool { return list[i].End > at })
	return i < len(list) && list[i].Start < at
}

// frameBest makes passages of the best windows. The matches are exact, and sorted.
func (f *Finder) frameBest() (passages []Passage) {
	matches := map[int][]match{}
	whole := map[int]spans{}
	for value, own := range byValue(f.matches) {
		matches[value] = own
		for _, m := range own {
			whole[value] = whole[value].add(m.Span)
		}
	}
	c := &f.chooser
	widen := func(r region) Span { return frame(f.values[r.value], c.core(r.best), r.Span, c.size, whole[r.value]) }
	for _, chosen := range c.choose(f.ctx, f.values, f.matches, c.count, c.size, widen) {
		var marks spans
		for _, m := range matches[chosen.value] {
			if m.isMarked && chosen.holds(m.Span) {
				marks = marks.add(m.Span)
			}
		}
		passages = append(passages, Passage{chosen.value, chosen.Span, marks})
	}
	return passages
}

// opening is the passage of a text without a match: the start of its first value that
// is not blank.
func (f *Finder) opening() []Passage {
	for value, text := range f.values {
		start := 0
		for isBlank := true; isBlank && start < len(text) && f.ctx.Err() == nil; {
			section := text[start:sectionEnd(text, start, AnyContext)]
			rest := bytes.TrimLeftFunc(section, unicode.IsSpace)
			start += len(section) - len(rest)
			isBlank = len(rest) == 0
		}
		if start < len(text) && f.ctx.Err() == nil {
			first := Span{start, characterEnd(text, start)}
			return []Passage{{Value: value, Span: frame(text, first, Span{start, len(text)}, f.chooser.size, nil)}}
		}
	}
	return nil
}

// characterEnd gives up on a character of more than a section.
func characterEnd(text []byte, start int) int {
	for at := start + 1; ; at++ {
		if s := breakAt(text, at); s > insideCharacter || s > insideCodePoint && at-start >= sectionBytes {
			return at
		}
	}
}

// frame widens a core to at most size bytes of the room around it, from one good break
// to another.
func frame(text []byte, core, room Span, size int, whole spans) Span {
	if room.size() <= size {
		return trim(text, room, core)
	}
	// The text before gets half of what is to spare, or more to reach the start of a sentence.
	spare := max(size-core.size(), 0)
	back := func(share int) int { return max(core.Start-max(share, spare-(room.End-core.End)), room.Start) }
	start, s := bestBreak(text, back(spare/2), core.Start, whole)
	if s < atSentenceEnd {
		if earlier, s := bestBreak(text, back(spare/2), back(spare-spare/4), whole); s >= atSentenceEnd {
			start = earlier
		}
	}
	start = trim(text, Span{start, core.End}, core).Start

	// A sentence that ends early is no reason to show less than half of the size.
	limit := max(start+min(size, room.End-start), core.End)
	end, s := bestBreak(text, limit, min(max(start+size/2, core.End), limit), whole)
	if s <= insideWord {
		end, _ = bestBreak(text, limit, core.End, whole)
	}
	return trim(text, Span{start, end}, core)
}

// trim takes the white space off both ends, but none of the core.
func trim(text []byte, s, core Span) Span {
	s.Start = core.Start - len(bytes.TrimLeftFunc(text[s.Start:core.Start], unicode.IsSpace))
	s.End = core.End + len(bytes.TrimRightFunc(text[core.End:s.End], unicode.IsSpace))
	return s
}
