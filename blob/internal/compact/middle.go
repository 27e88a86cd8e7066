package compact

import "github.com/ftsblob/ftsblob/blob/internal/format"

// jobMiddle is the blocks of terms, ids or lengths that lie wholly inside a job, and so are
// coded side by side with those of other jobs. What comes before and after them shares its
// blocks with the neighbours, and waits for the job's turn.
type jobMiddle struct {
	// first and end enclose its pieces or, in a job of lengths, its postings.
	first, end int
	blocks     []middleBlock
	coded      []byte
	lists      []byte // those of its terms
	isDense    bool   // any of its blocks

	coder blockCoder
	terms [tableBlockEntries]format.Term
	ids   [tableBlockEntries]docID
}

type middleBlock struct {
	first                int // piece or posting
	codedStart, codedEnd int
	listOffset           int
}

// startMiddle gives a job an empty middle.
func startMiddle(j *format.Job) *jobMiddle {
	m, ok := j.State.(*jobMiddle)
	if !ok {
		m = new(jobMiddle)
		j.State = m
	}
	m.first = 0
	m.end = 0
	m.blocks = m.blocks[:0]
	m.coded = m.coded[:0]
	m.lists = m.lists[:0]
	m.isDense = false
	return m
}

// spanTableBlocks leaves out the first and the last piece, whose lists may go on in other jobs.
func (m *jobMiddle) spanTableBlocks(j *format.Job) {
	first := tableBlockEntries - int(j.TermsBefore%tableBlockEntries)
	if blocks := (j.Pieces() - 1 - first) / tableBlockEntries; blocks > 0 {
		m.first = first
		m.end = first + blocks*tableBlockEntries
	}
}

// addBlock takes m.coded with one more block.
func (m *jobMiddle) addBlock(coded []byte, b middleBlock) {
	b.codedStart = len(m.coded)
	b.codedEnd = len(coded)
	m.coded = coded
	m.blocks = append(m.blocks, b)
}

func (m *jobMiddle) bytesOf(b middleBlock) []byte { return m.coded[b.codedStart:b.codedEnd] }
