package infino

import "math"

// The format stores BM25 scores, so its bytes depend on this arithmetic.
const (
	bm25K1 = 1.2
	bm25B  = 0.75
	// scale turns score bounds and average lengths into integers.
	scale = 1000
)

func averageLength(tokens int64, documents uint32) float32 {
	if documents == 0 {
		return 0
	}
	return float32(tokens) / float32(documents)
}

func scaleAverage(average float32) uint32 {
	return saturate(float64(float32(average * scale)))
}

func inverseDocFreq(documents, docFreq uint32) float32 {
	n := float64(documents)
	df := float64(docFreq)
	return float32(math.Log(1 + (n-df+0.5)/(df+0.5)))
}

// scoreBound scores a block's highest frequency in its shortest document. It rounds
// every step to float32, as infino does. The conversions are what keeps the compiler
// from fusing a multiply with an add.
func scoreBound(idf, average float32, freqs, lengths []uint32) uint32 {
	var highest uint32
	var shortest uint32 = math.MaxUint32
	for i, length := range lengths[:len(freqs)] {
		highest = max(highest, freqs[i])
		shortest = min(shortest, length)
	}
	var k1, b float32 = bm25K1, bm25B
	tf := float32(highest)
	norm := (1 - b) + float32(b*float32(shortest))/average
	score := float32(float32(idf*tf)*(k1+1)) / (tf + float32(k1*norm))
	return saturate(math.Ceil(float64(float32(score * scale))))
}

// saturate converts as Rust does, and the same on every CPU.
func saturate(x float64) uint32 {
	if !(x > 0) {
		return 0
	}
	return uint32(min(x, math.MaxUint32))
}
