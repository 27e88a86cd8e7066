package packed

import (
	"encoding/binary"

	"github.com/ftsblob/ftsblob/internal/scratch"
)

// Texts keeps the values of any number of columns as they were given, in one scratch
// file. Each is stored as
//
//	document (4) | length (4) | text
type Texts struct {
	file    *scratch.File
	memory  int
	columns map[int]*scratch.Spool
	head    [textHeadBytes]byte
}

const (
	textHeadBytes = 4 + 4
	// textPieceBytes is the most of a value that Each holds at once.
	textPieceBytes = 32 << 10

	// How many columns will come is not known, so the n-th gets one part in n times
	// firstColumnShare of the memory. For the 10,000 that a blob may have, those add up to one.
	firstColumnShare = 10
	// An extent is never smaller, even if its column then has more than its part.
	minTextExtentBytes = 512
	maxTextExtentBytes = 256 << 10
)

// NewTexts returns a list that holds at most about memory bytes.
func NewTexts(folder scratch.Folder, memory int) *Texts {
	return &Texts{file: folder.NewFile(maxTextExtentBytes), memory: memory, columns: map[int]*scratch.Spool{}}
}

// Add appends a value, of less than 4 GiB, to a column.
func (t *Texts) Add(column int, doc uint32, text []byte) error {
	spool := t.columns[column]
	if spool == nil {
		spool = t.newSpool()
		t.columns[column] = spool
	}
	binary.LittleEndian.PutUint32(t.head[:], doc)
	binary.LittleEndian.PutUint32(t.head[4:], uint32(len(text)))
	spool.Add(t.head[:])
	spool.Add(text)
	return spool.Err()
}

func (t *Texts) newSpool() *scratch.Spool {
	memory := t.memory / firstColumnShare / (len(t.columns) + 1)
	extentBytes := minTextExtentBytes
	for 2*extentBytes <= min(memory, maxTextExtentBytes) {
		extentBytes *= 2
	}
	return t.file.WithExtents(extentBytes).NewSpool(memory)
}

// Each gives yield the values of a column, a long one in pieces that continue it.
func (t *Texts) Each(column int, yield func(doc uint32, text []byte, continues bool) error) error {
	spool := t.columns[column]
	if spool == nil {
		return nil
	}
	r := spool.ReaderAt(scratch.Mark{})
	for unread := spool.Size(); unread > 0; {
		head := r.Take(textHeadBytes)
		doc := binary.LittleEndian.Uint32(head)
		size := int(binary.LittleEndian.Uint32(head[4:]))
		unread -= textHeadBytes + int64(size)
		for taken := 0; taken == 0 || taken < size; taken += textPieceBytes {
			text := r.Take(min(size-taken, textPieceBytes))
			if err := r.Err(); err != nil {
				return err
			}
			if err := yield(doc, text, taken > 0); err != nil {
				return err
			}
		}
	}
	return nil
}

// Close empties the list, and removes its file.
func (t *Texts) Close() {
	t.file.Close()
	clear(t.columns)
}
