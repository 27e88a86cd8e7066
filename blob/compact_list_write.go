package blob

import (
	"github.com/ftsblob/ftsblob/posting"
)

// A list of under 128 postings is one tail, less its first document, which is in
// the dictionary. A longer one is
//
//	blocks   documents and frequencies of 128 postings each, then a tail of the rest
//	skips    for each block: its last document less its floor, its bytes, impacts
//	groups   for each 32 blocks: the same, with the bytes of their skips before the impacts
//
// A floor is one more than the last document of the block or group before; for
// the first, it is the list's first document. Impacts are their size in bytes,
// then each frequency and length less the one before.

func encodeCompactLists(j *job) {
	e := compactListEncoder{job: j}
	j.encodeEach(func(p *piece, postings *posting.Chunk) {
		docs := postings.Docs
		if p.docFreq < posting.BlockSize {
			j.blocks = posting.AppendTail(j.blocks, docs[1:], postings.Freqs, docs[0]+1)
			return
		}
		if e.floor = p.floor; p.first() {
			e.floor = docs[0]
		}
		for at := 0; at < len(docs); at += groupPostings {
			e.encodeGroup(postings.Slice(at, min(at+groupPostings, len(docs))))
		}
	})
}

type compactListEncoder struct {
	*job
	floor        uint32
	block, group posting.Bound
	impacts      [posting.MaxImpacts]posting.Impact
}

func (e *compactListEncoder) encodeGroup(group posting.Chunk) {
	floor, blocksStart, skipsStart := e.floor, len(e.blocks), len(e.skips)
	e.group.Reset()
	for at := 0; at < group.Len(); at += posting.BlockSize {
		e.encodeBlock(group.Slice(at, min(at+posting.BlockSize, group.Len())))
	}
	e.groups = appendNumber(e.groups, e.floor-1-floor)
	e.groups = appendNumber(e.groups, len(e.blocks)-blocksStart)
	e.groups = appendNumber(e.groups, len(e.skips)-skipsStart)
	e.groups = appendImpacts(e.groups, e.group.AppendImpacts(e.impacts[:0]))
}

func (e *compactListEncoder) encodeBlock(block posting.Chunk) {
	start, last := len(e.blocks), block.Docs[block.Len()-1]
	if block.Len() == posting.BlockSize {
		e.blocks = posting.AppendDocs(e.blocks, (*posting.Block)(block.Docs), e.floor)
		e.blocks = posting.AppendFreqs(e.blocks, (*posting.Block)(block.Freqs))
	} else {
		e.blocks = posting.AppendTail(e.blocks, block.Docs, block.Freqs, e.floor)
	}
	e.block.Reset()
	e.block.AddAll(block.Freqs, block.Lengths)
	impacts := e.block.AppendImpacts(e.impacts[:0])
	for _, impact := range impacts {
		e.group.Add(impact.Freq, impact.Length)
	}
	e.skips = appendNumber(appendNumber(e.skips, last-e.floor), len(e.blocks)-start)
	e.skips = appendImpacts(e.skips, impacts)
	e.floor = last + 1
}

func appendImpacts(dst []byte, impacts []posting.Impact) []byte {
	var buf [posting.MaxImpacts * 10]byte
	coded, prev := buf[:0], posting.Impact{}
	for _, impact := range impacts {
		coded = appendNumber(appendNumber(coded, impact.Freq-prev.Freq), impact.Length-prev.Length)
		prev = impact
	}
	return appendCounted(dst, coded)
}
