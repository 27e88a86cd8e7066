package passage

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/token"
)

// narrower shrinks the spans of occurrences. It cuts a span in two, and counts the
// tokens of each half. If the left half gives a token 2 times, then the first 2 of its
// occurrences are there, and likewise the last ones are in the right half. Any between
// those lie across the cut.
type narrower struct {
	tokenizer          analysis.Tokenizer
	sink               token.Placer
	terms              termList // those that are counted
	left, right, probe tally
	filling            *tally

	// These are valid during a call.
	ctx   context.Context
	text  []byte
	group []*occurrence
}

func (n *narrower) init(tokenizer analysis.Tokenizer) {
	n.tokenizer = tokenizer
	n.sink.Consume = func(text []byte, spans []token.Span) {
		for _, s := range spans {
			if id := n.terms.find(text[s.Start:s.End]); id != none {
				n.filling.add(id)
			}
		}
	}
}

// start readies a call for some occurrences of a text.
func (n *narrower) start(ctx context.Context, text []byte, all []*occurrence) {
	n.ctx, n.text = ctx, text
	n.terms.reset()
	for _, o := range all {
		o.id = n.terms.add(o.term)
	}
}

func (n *narrower) end() { n.ctx, n.text = nil, nil }

// narrowRoughly takes the occurrences of one section, and leaves them in their order.
func (n *narrower) narrowRoughly(ctx context.Context, text []byte, found []*occurrence) {
	// A piece ends only at the next white space, so it is seldom just pieceBytes.
	const enough = pieceBytes + pieceBytes/2
	if len(found) == 0 || found[0].size() <= enough {
		return
	}
	n.start(ctx, text, found)
	defer n.end()
	n.group = append(n.group[:0], found...)
	n.narrow(n.group, enough)
}

// narrowAll takes any occurrences of a text, and makes their spans exact.
func (n *narrower) narrowAll(ctx context.Context, text []byte, all []*occurrence) {
	n.start(ctx, text, all)
	defer n.end()
	slices.SortFunc(all, func(a, b *occurrence) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	for len(all) > 0 {
		size := 1
		for size < len(all) && all[size].Span == all[0].Span {
			size++
		}
		n.narrow(all[:size], 0)
		all = all[size:]
	}
}

// narrow takes occurrences that have one span, and stops where that has enough bytes or fewer.
func (n *narrower) narrow(group []*occurrence, enough int) {
	if len(group) == 0 || group[0].size() <= enough || n.ctx.Err() != nil {
		return
	}
	cut, ok := n.chooseCut(group)
	if !ok {
		return
	}
	// The group is sorted into those on the left, those across, and those on the right.
	lefts, rights := 0, len(group)
	for i := 0; i < rights; {
		o := group[i]
		inLeft, inRight := n.left.of(o.id), n.right.of(o.id)
		switch beforeRight := o.total - inRight; {
		case o.nth <= inLeft:
			o.End = cut
			o.total = inLeft
			group[i], group[lefts] = group[lefts], o
			lefts++
			i++
		case o.nth > beforeRight:
			o.Start = cut
			o.nth -= beforeRight
			o.total = inRight
			rights--
			group[i], group[rights] = group[rights], o
		default:
			n.closeAround(o, cut)
			i++
		}
	}
	n.narrow(group[:lefts], enough)
	n.narrow(group[rights:], enough)
}

// chooseCut leaves the counts of the halves in left and right. It avoids a cut that
// makes up a token, as one in "can't" may make up "can".
func (n *narrower) chooseCut(group []*occurrence) (cut int, ok bool) {
	const mostTries = 8
	span := group[0].Span
	gains := func(o *occurrence) bool { return n.left.of(o.id)+n.right.of(o.id) > o.total }
	tries := 0
	for cut = range cutsOf(n.text, span) {
		n.count(&n.left, Span{span.Start, cut})
		n.count(&n.right, Span{cut, span.End})
		tries++
		if tries == mostTries || !slices.ContainsFunc(group, gains) || n.ctx.Err() != nil {
			break
		}
	}
	return cut, tries > 0
}

// closeAround finds the span of an occurrence that lies across a cut. It ends where the
// text before has it, and starts where the text after does.
func (n *narrower) closeAround(o *occurrence, cut int) {
	gives := func(s Span, times int32) bool {
		n.count(&n.probe, s)
		return n.probe.of(o.id) >= times
	}
	start := n.nearest(cut, o.Start, func(at int) bool { return gives(Span{at, o.End}, o.total-o.nth+1) })
	end := n.nearest(cut, o.End, func(at int) bool { return gives(Span{o.Start, at}, o.nth) })
	if gives(Span{start, end}, 1) {
		o.Span = Span{start, end}
	}
	o.isExact = true
}

// nearest returns the first break after from, on the way to limit, that is far enough.
// The limit itself is.
func (n *narrower) nearest(from, limit int, isFarEnough func(at int) bool) int {
	step := cmp.Compare(limit, from)
	for at, wanted := from, 1; n.ctx.Err() == nil; wanted *= 2 {
		var breaks []int
		for at != limit && len(breaks) < wanted {
			at += step
			if at == limit || breakAt(n.text, at) > insideWord {
				breaks = append(breaks, at)
			}
		}
		if at == limit || isFarEnough(at) {
			return breaks[sort.Search(len(breaks)-1, func(i int) bool { return isFarEnough(breaks[i]) })]
		}
	}
	return limit
}

func (n *narrower) count(into *tally, s Span) {
	into.reset()
	n.filling = into
	n.sink.StartCell()
	n.tokenizer.Tokenize(n.text[s.Start:s.End], &n.sink)
	n.sink.Flush()
}
