package paged

import (
	"encoding/binary"

	"github.com/ftsblob/ftsblob/internal/crc"
)

// A paged file is a row of pages, of which the last may be short:
//
//	payload (4092) | CRC32C (4)
//
// Every offset inside the blob counts payload only, so nothing above this layer
// sees a checksum, and a reader checks just the pages that it touches. The
// checksum starts from the page's number, so a misplaced page fails too.
const (
	PageBytes   = 4096
	pagePayload = PageBytes - crc.Bytes
)

func appendPageChecksum(payload []byte, number int64) []byte {
	return binary.LittleEndian.AppendUint32(payload, crc.Update(uint32(number), payload))
}

// pageIsSound takes a page with at least one byte of payload.
func pageIsSound(page []byte, number int64) bool { return endsSoundly(page, uint32(number)) }

// endsSoundly takes the end of a page, and the checksum of all before.
func endsSoundly(rest []byte, sum uint32) bool {
	end := len(rest) - crc.Bytes
	return binary.LittleEndian.Uint32(rest[end:]) == crc.Update(sum, rest[:end])
}

// fileOffset returns where in the file a payload offset is.
func fileOffset(offset int64) int64 { return offset + offset/pagePayload*crc.Bytes }

// UsePages makes all later reads go by pages, and returns the size of their
// payload. It is not whole if the last page has none.
func (f *File) UsePages() (payload int64, whole bool) {
	f.paged = true
	pages := (f.size + PageBytes - 1) / PageBytes
	lastPage := f.size % PageBytes
	return f.size - pages*crc.Bytes, lastPage == 0 || lastPage > crc.Bytes
}
