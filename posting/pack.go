package posting

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/ftsblob/ftsblob/internal/cpu"
)

// BlockSize is the number of values in a block.
const BlockSize = 128

// maxWidth is the bit length of the largest value.
const maxWidth = 32

// Block is the unit that kernels work on.
type Block = [BlockSize]uint32

// ErrCorrupt is returned for bytes that no encoder of this package wrote.
var ErrCorrupt = errors.New("malformed block")

// level chooses the kernels. Only tests change it.
var level = cpu.Best

// PackedBytes returns the size of a block packed at the given width.
func PackedBytes(width int) int { return width * BlockSize / 8 }

// Width returns the bit length of the largest value.
func Width(values *Block) int { return bits.Len32(largest(values)) }

// Pack appends the low width bits of each value, in four 32-bit lanes: value i
// belongs to lane i mod 4, each lane is packed low bit first, and word w of
// lane l stands at byte 16w + 4l.
func Pack(dst []byte, values *Block, width int) []byte {
	checkWidth(width)
	if width == 0 {
		return dst
	}
	at := len(dst)
	size := PackedBytes(width)
	dst = slices.Grow(dst, size)[:at+size]
	pack(dst[at:], values, width)
	return dst
}

// Unpack undoes Pack. It panics if src is shorter than PackedBytes(width).
func Unpack(values *Block, src []byte, width int) {
	checkWidth(width)
	if width == 0 {
		*values = Block{}
		return
	}
	unpack(values, src[:PackedBytes(width):len(src)], width)
}

// Deltas sets gaps[i] to docs[i] - docs[i-1] - bias, where prev stands before
// the first. The arithmetic wraps. The two blocks must not be the same.
func Deltas(gaps, docs *Block, prev, bias uint32) { deltas(gaps, docs, prev, bias) }

// Sums undoes Deltas, in place.
func Sums(values *Block, prev, bias uint32) { sums(values, prev, bias) }

// Ascending reports whether each value is larger than the one before.
func Ascending(values []uint32) bool {
	if len(values) == BlockSize {
		return ascending((*Block)(values))
	}
	return ascendingPortable(values)
}

// checkWidth keeps the assembly inside its buffers.
func checkWidth(width int) {
	if uint(width) > maxWidth {
		panic("posting: a width must be from 0 to 32")
	}
}
