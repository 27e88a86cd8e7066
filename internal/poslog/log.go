// Package poslog keeps the positions of a lane's tokens, apart from its postings.
//
// A Log notes each token's term in the order of the text. When it is full, it
// counting-sorts their positions by the lex rank of their terms into a slab, which it
// packs into a spool. The sort is stable, so a term's positions stay in the order of
// its postings, and need not name their cells. A Reader then takes each term's
// positions from one slab after another.
package poslog

import (
	"slices"

	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/internal/token"
)

// Vocabulary is the terms that a log is given. They count from 1.
type Vocabulary interface {
	// TermCount is above every term so far.
	TermCount() int
	// Freqs puts into dst how often each term is in the cell that is being added.
	Freqs(dst, terms []uint32)
	// Rank puts terms into dst in the order in which a Reader will be asked for them.
	Rank(dst, terms []uint32) error
}

// Options configure a Log.
type Options struct {
	Folder scratch.Folder
	// Memory is all that the log and its reader may use, besides TermBytes a term.
	Memory int
	// MaxHeldBytes, if not zero, further bounds the slabs that stay in RAM.
	MaxHeldBytes int64
	// MaxSlabBytes, if not zero, further bounds the tokens that are sorted at once,
	// until the log is Full.
	MaxSlabBytes int64
}

// TermBytes is the memory that a log takes for each term of its vocabulary.
const TermBytes = 4

const (
	// Beyond this, a sort loses more to the CPU's cache than it saves in ranking.
	maxTokens = 2 << 20

	// Extents are so small that this many slabs can be read at once.
	wantedSlabs = 512
)

// Log takes tokens cell by cell. It is for one goroutine, and must be closed.
type Log struct {
	vocabulary Vocabulary
	tokens     tokens
	sorter     sorter
	freqs      [token.BatchTokens]uint32

	file     *scratch.File
	out      packed.Writer
	slabs    []slab
	maxSlabs int
	// fullCapacity is the tokens that the memory can sort at once, whatever MaxSlabBytes.
	fullCapacity int
	// settledSlabs counts those from before the cell that is being added.
	settledSlabs int
}

// New returns an empty log.
func New(v Vocabulary, o Options) *Log {
	// A quarter of the memory keeps slabs off the disk. The rest is for sorting, and
	// later for reading.
	held := o.Memory / 4
	working := o.Memory - held
	fullCapacity := max(min(working/bytesPerToken, maxTokens), minTokens)
	capacity := fullCapacity
	if o.MaxHeldBytes > 0 {
		held = int(min(int64(held), o.MaxHeldBytes))
	}
	if o.MaxSlabBytes > 0 {
		capacity = int(min(int64(capacity), o.MaxSlabBytes/sortedBytes))
	}
	extent := scratch.ExtentBytes(int64(working / wantedSlabs))
	file := o.Folder.NewFile(extent)
	return &Log{
		vocabulary:   v,
		tokens:       tokens{capacity: max(capacity, minTokens)},
		maxSlabs:     max(working/(extent+slabReaderBytes), 2),
		fullCapacity: fullCapacity,
		file:         file,
		out:          packed.Writer{Spool: file.NewSpool(held)},
	}
}

// Room returns the space for the terms of a batch of n tokens. KeepRow or Keep follows.
func (l *Log) Room(n int) ([]uint32, error) {
	if !l.tokens.hasRoom(n) {
		if err := l.makeRoom(n); err != nil {
			return nil, err
		}
	}
	return l.tokens.room(n), nil
}

// KeepRow adds the tokens of the last Room, at first and the places that follow it.
func (l *Log) KeepRow(terms []uint32, first uint32) {
	if len(terms) > 0 {
		l.tokens.keep(first, uint32(len(terms)))
	}
}

// Keep adds the tokens of the last Room at the given places, but none whose term is 0.
func (l *Log) Keep(terms, places []uint32) {
	kept := 0
	for i, term := range terms {
		if term != noTerm {
			terms[kept] = term
			kept++
			l.tokens.keep(places[i], 1)
		}
	}
}

// EndCell makes the tokens since the last EndCell or ForgetCell final. It takes their
// distinct terms.
func (l *Log) EndCell(terms []uint32) (err error) {
	t := &l.tokens
	isWhole := len(l.slabs) == l.settledSlabs
	if isWhole && t.canCount(len(terms), l.vocabulary.TermCount()) {
		// The vocabulary has counted them already, which spares a pass over the tokens.
		for terms := range slices.Chunk(terms, len(l.freqs)) {
			l.vocabulary.Freqs(l.freqs[:len(terms)], terms)
			t.count(terms, l.freqs[:])
		}
		t.counted = len(t.terms)
	} else {
		err = l.countOneByOne()
	}
	l.settledSlabs = len(l.slabs)
	return err
}

// ForgetCell drops them instead.
func (l *Log) ForgetCell() {
	l.tokens.dropUncounted()
	l.slabs = l.slabs[:l.settledSlabs]
}

// Full reports whether the log has as many slabs as its memory can read at once. It
// takes more all the same, since one cell may need them.
func (l *Log) Full() bool { return len(l.slabs) >= l.maxSlabs }

// makeRoom first flushes the cells that have ended, and only then the open one. That
// may yet be forgotten, so it shares no slab with them.
func (l *Log) makeRoom(n int) error {
	if l.tokens.counted > 0 {
		if err := l.flush(); err != nil {
			return err
		}
		l.settledSlabs = len(l.slabs)
	}
	if l.tokens.hasRoom(n) {
		return nil
	}
	if err := l.countOneByOne(); err != nil {
		return err
	}
	return l.flush()
}

// countOneByOne counts the rest of the tokens, and flushes whenever a slab could have
// too many terms.
func (l *Log) countOneByOne() error {
	t := &l.tokens
	for t.counted < len(t.terms) {
		n := min(len(t.terms)-t.counted, token.BatchTokens)
		if !t.canCount(n, l.vocabulary.TermCount()) {
			if err := l.flush(); err != nil {
				return err
			}
			continue
		}
		for i := range n {
			l.freqs[i] = 1
		}
		t.count(t.terms[t.counted:][:n], l.freqs[:])
		t.counted += n
	}
	return nil
}

// flush moves the tokens that are counted into a slab.
func (l *Log) flush() error {
	if l.tokens.counted == 0 {
		return nil
	}
	if err := l.sorter.sort(&l.tokens, l.vocabulary); err != nil {
		return err
	}
	l.slabs = append(l.slabs, l.sorter.write(&l.out, l.tokens.slots))
	if l.Full() {
		// A long cell may go on. Each slab will need a buffer, so make few more.
		l.tokens.capacity = l.fullCapacity
	}
	return l.out.Spool.Err()
}

// Finish ends the adding, and frees the memory that reading will need.
func (l *Log) Finish() error {
	defer l.free()
	return l.flush()
}

func (l *Log) free() {
	l.tokens.free()
	l.sorter.free()
}

// Close frees the log's memory, and removes its scratch file.
func (l *Log) Close() {
	l.free()
	l.file.Close()
}
