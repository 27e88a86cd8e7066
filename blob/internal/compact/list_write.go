package compact

import (
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/posting"
)

// listEncoder codes the pieces of a job, as list.go draws them.
type listEncoder struct {
	*format.Job
	floor        uint32
	block, group posting.Bound
	impacts      [posting.MaxImpacts]posting.Impact
}

func (e *listEncoder) encodePiece(p *format.Piece, postings *posting.Chunk) {
	docs := postings.Docs
	if p.DocFreq < posting.BlockSize {
		e.Blocks = posting.AppendTail(e.Blocks, docs[1:], postings.Freqs, docs[0]+1)
		return
	}
	e.floor = p.Floor
	if p.First() {
		e.floor = docs[0]
	}
	for at := 0; at < len(docs); at += format.GroupPostings {
		e.encodeGroup(postings.Slice(at, min(at+format.GroupPostings, len(docs))))
	}
}

func (e *listEncoder) encodeGroup(group posting.Chunk) {
	floor := e.floor
	blocksStart := len(e.Blocks)
	skipsStart := len(e.Skips)
	e.group.Reset()
	for at := 0; at < group.Len(); at += posting.BlockSize {
		e.encodeBlock(group.Slice(at, min(at+posting.BlockSize, group.Len())))
	}
	e.Groups = appendNumber(e.Groups, e.floor-1-floor)
	e.Groups = appendNumber(e.Groups, len(e.Blocks)-blocksStart)
	e.Groups = appendNumber(e.Groups, len(e.Skips)-skipsStart)
	e.Groups = appendImpacts(e.Groups, e.group.AppendImpacts(e.impacts[:0]))
}

func (e *listEncoder) encodeBlock(block posting.Chunk) {
	start := len(e.Blocks)
	last := block.Docs[block.Len()-1]
	if block.Len() == posting.BlockSize {
		e.Blocks = posting.AppendDocs(e.Blocks, (*posting.Block)(block.Docs), e.floor)
		e.Blocks = posting.AppendFreqs(e.Blocks, (*posting.Block)(block.Freqs))
	} else {
		e.Blocks = posting.AppendTail(e.Blocks, block.Docs, block.Freqs, e.floor)
	}
	e.block.Reset()
	e.block.AddAll(block.Freqs, block.Lengths)
	impacts := e.block.AppendImpacts(e.impacts[:0])
	for _, impact := range impacts {
		e.group.Add(impact.Freq, impact.Length)
	}
	e.Skips = appendNumber(e.Skips, last-e.floor)
	e.Skips = appendNumber(e.Skips, len(e.Blocks)-start)
	e.Skips = appendImpacts(e.Skips, impacts)
	e.floor = last + 1
}
