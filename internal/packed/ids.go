package packed

import (
	"encoding/binary"

	"github.com/ftsblob/ftsblob/internal/scratch"
)

// IDs keeps string ids in document order, in a scratch file of their own. The zero
// value has none. Each is stored as
//
//	document (4) | length (2) | id
type IDs struct {
	file  *scratch.File
	spool *scratch.Spool
	count uint32
	head  [4 + 2]byte
}

// NewIDs returns a list that holds about memory bytes before it uses the disk.
func NewIDs(folder scratch.Folder, memory int) IDs {
	file := folder.NewFile(scratch.ExtentBytes(int64(memory) / 8))
	return IDs{file: file, spool: file.NewSpool(memory)}
}

// Len returns the number of ids.
func (l *IDs) Len() uint32 { return l.count }

// Add appends an id.
func (l *IDs) Add(doc uint32, id []byte) error {
	binary.LittleEndian.PutUint32(l.head[:], doc)
	binary.LittleEndian.PutUint16(l.head[4:], uint16(len(id)))
	l.spool.Add(l.head[:])
	l.spool.Add(id)
	l.count++
	return l.spool.Err()
}

// Each gives yield all ids, as blob.Contents wants them.
func (l *IDs) Each(yield func(doc uint32, id []byte) error) error {
	r := l.spool.ReaderAt(scratch.Mark{})
	for range l.count {
		head := r.Take(len(l.head))
		doc := binary.LittleEndian.Uint32(head)
		size := binary.LittleEndian.Uint16(head[4:])
		id := r.Take(int(size))
		if err := r.Err(); err != nil {
			return err
		}
		if err := yield(doc, id); err != nil {
			return err
		}
	}
	return nil
}

// Close empties the list, and removes its file.
func (l *IDs) Close() {
	if l.file != nil {
		l.file.Close()
	}
	*l = IDs{}
}
