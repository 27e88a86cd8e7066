package paged

import (
	"sync/atomic"

	"github.com/ftsblob/ftsblob/internal/crc"
)

// A search mostly wants a few hundred bytes of a page, and to copy and check all of it would
// take longer than to use them. So the first such read notes the running checksum after each
// slice of the page. Later ones take only the slices that they need, and hold them against
// the notes. That is for a file in memory, where a small read costs little.

const (
	sliceBytes = 512
	pageSlices = PageBytes / sliceBytes
	// Notes take 1/128 of their pages' size. They are allocated a sheet at a time, up to 8 MiB.
	sheetPages = 128
	maxSheets  = 2048
)

// pageNote is the checksum before each slice of a page.
type pageNote struct {
	// The first slice starts from the page's number, and so needs none.
	before  [pageSlices - 1]atomic.Uint32
	isKnown atomic.Bool
}

type noteSheet [sheetPages]pageNote

// pageNotes is safe for concurrent use. Its zero value keeps none.
type pageNotes struct {
	sheets []atomic.Pointer[noteSheet]
	made   atomic.Int32
}

func (f *File) keepNotes() {
	f.notes.sheets = make([]atomic.Pointer[noteSheet], f.size/PageBytes/sheetPages+1)
}

func (n *pageNotes) areKept() bool { return n.sheets != nil }

// of returns nil if the page has no note.
func (n *pageNotes) of(page int64) *pageNote {
	if !n.areKept() {
		return nil
	}
	sheet := n.sheets[page/sheetPages].Load()
	if sheet == nil || !sheet[page%sheetPages].isKnown.Load() {
		return nil
	}
	return &sheet[page%sheetPages]
}

// take is pageIsSound for a page of the full size, and makes its note if it is.
func (n *pageNotes) take(page []byte, number int64) (isSound bool) {
	var before [pageSlices - 1]uint32
	sum := uint32(number)
	for i := range before {
		sum = crc.Update(sum, page[i*sliceBytes:][:sliceBytes])
		before[i] = sum
	}
	if !endsSoundly(page[len(before)*sliceBytes:], sum) {
		return false
	}
	if sheet := n.sheetFor(number); sheet != nil {
		note := &sheet[number%sheetPages]
		for i, sum := range before {
			note.before[i].Store(sum)
		}
		note.isKnown.Store(true)
	}
	return true
}

// sheetFor returns nil if there is none, and no room for another.
func (n *pageNotes) sheetFor(page int64) *noteSheet {
	slot := &n.sheets[page/sheetPages]
	if slot.Load() == nil && n.made.Load() < maxSheets && slot.CompareAndSwap(nil, new(noteSheet)) {
		n.made.Add(1)
	}
	return slot.Load()
}

// vouchesFor checks whole slices, which start at an offset of the file inside the note's page.
func (n *pageNote) vouchesFor(slices []byte, at int64) bool {
	first := int(at % PageBytes / sliceBytes)
	end := first + len(slices)/sliceBytes
	sum := uint32(at / PageBytes)
	if first > 0 {
		sum = n.before[first-1].Load()
	}
	if end == pageSlices {
		return endsSoundly(slices, sum)
	}
	return crc.Update(sum, slices) == n.before[end-1].Load()
}
