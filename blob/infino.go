package blob

import (
	"encoding/binary"
	"math"
)

// An infino blob:
//
//	header (48) | dictionary, CRC | postings, CRC | directory, CRC | (lengths, CRC) per column
//
// The dictionary is one FST of name, 0x1F, term. A term with several postings
// has an entry in the postings:
//
//	df (4), own offset (8), own size (4), blocks (4)
//	for each block: last document, offset from the entry, score bound, 0 (4 each)
//	for each block: count, gap width, tf width, 0 (1 each), base (4), gaps, tfs
const (
	infinoMagic   = "INFFTS01"
	infinoVersion = 1

	infinoHeaderBytes    = 48
	infinoEntryBytes     = 20
	infinoSkipBytes      = 16
	infinoBlockHeadBytes = 8
	infinoDirectoryBytes = 16
	infinoSeparator      = 0x1f

	// The fields of a dictionary value, after its lowest bit.
	infinoFreqShift = 33
	infinoMaxFreq   = 1<<30 - 1
	infinoSizeShift = 43
	infinoMaxOffset = 1<<42 - 1
	infinoMaxSize   = 1<<21 - 1 // stands for any larger one too

	infinoK1 = 1.2
	infinoB  = 0.75
	// infinoScale turns score bounds and average lengths into integers.
	infinoScale = 1000
)

// infinoHeader is the header as it is stored.
type infinoHeader struct {
	Magic                           [8]byte
	Version                         uint32
	Columns, Documents, Terms       uint32
	Dictionary, Postings, Directory int64
}

// infinoDirectoryEntry is a column's entry as it is stored.
type infinoDirectoryEntry struct {
	Column        uint32
	Lengths       int64
	ScaledAverage uint32
}

var le = binary.LittleEndian

func infinoAverage(tokens int64, documents uint32) float32 {
	if documents == 0 {
		return 0
	}
	return float32(tokens) / float32(documents)
}

func scaleInfinoAverage(average float32) uint32 {
	return saturate(float64(float32(average * infinoScale)))
}

func infinoIDF(documents, docFreq uint32) float32 {
	n, df := float64(documents), float64(docFreq)
	return float32(math.Log(1 + (n-df+0.5)/(df+0.5)))
}

// infinoBlockBound scores a block's highest frequency in its shortest document. It
// rounds every step to float32, as infino does. The conversions
// are what keeps the compiler from fusing a multiply with an add.
func infinoBlockBound(idf, average float32, freqs, lengths []uint32) uint32 {
	var freq, length uint32 = 0, math.MaxUint32
	for i, l := range lengths[:len(freqs)] {
		freq, length = max(freq, freqs[i]), min(length, l)
	}
	var k1, b float32 = infinoK1, infinoB
	tf := float32(freq)
	norm := (1 - b) + float32(b*float32(length))/average
	score := float32(float32(idf*tf)*(k1+1)) / (tf + float32(k1*norm))
	return saturate(math.Ceil(float64(float32(score * infinoScale))))
}

// saturate converts as Rust does, and the same on every CPU.
func saturate(x float64) uint32 {
	if !(x > 0) {
		return 0
	}
	return uint32(min(x, math.MaxUint32))
}
