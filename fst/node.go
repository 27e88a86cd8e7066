package fst

import (
	"bytes"
	"encoding/binary"
)

// A node is read backwards from its address, which is that of its last byte.
// It comes after all the nodes that it leads to.
//
//	one transition, to the node just before:     [input] 11cccccc
//	one transition:          output delta sizes  [input] 10cccccc
//	any number:  [final output] outputs deltas inputs [index] sizes [count] 0fnnnnnn
//
// c is 1 + a place in commonInputs, or 0 if an input byte is stored. f marks the
// end of a key. n is the count of transitions, or 0 if a count byte is stored,
// in which 1 means 256. sizes holds the bytes of a delta and of an output, a
// nibble each. A delta counts back from the node's first byte; zero stands for
// a final node with no transitions, which is not stored. Only version 3 has the
// index, of 256 bytes, on nodes of more than 32 transitions.
const (
	commonInputs = "te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG"

	flagSingle   = 1 << 7
	flagNext     = 1 << 6
	flagFinal    = 1 << 6
	lowSix       = 1<<6 - 1
	leafAddress  = 0
	maxUnindexed = 32
	indexBytes   = 256
	// maxHeadBytes is the most bytes from a node's sizes to its address.
	maxHeadBytes = 3
)

// node is a decoded node. Its transitions are numbered in input order, which is
// the reverse of how they are stored.
type node struct {
	body                    []byte // from its first byte
	start                   int64
	count                   int
	deltaBytes, outputBytes int
	outputsAt, deltasAt     int
	final, single, adjacent bool
	singleInput             byte
}

// decodeHead reads a node's last bytes, and returns its size.
func (n *node) decodeHead(head [maxHeadBytes]byte, version uint64) (size int, ok bool) {
	flags, before := head[2], head[:2]
	take := func() byte {
		b := before[len(before)-1]
		before = before[:len(before)-1]
		return b
	}
	n.single = flags&flagSingle != 0
	n.adjacent = n.single && flags&flagNext != 0
	n.final = !n.single && flags&flagFinal != 0
	n.count = int(flags & lowSix)
	switch {
	case n.single && n.count == 0:
		n.singleInput = take()
		n.count = 1
	case n.single:
		n.singleInput = commonInputs[n.count-1]
		n.count = 1
	case n.count == 0:
		n.count = int(take())
		if n.count == 1 {
			n.count = 256
		}
	}
	var sizes byte
	if !n.adjacent {
		sizes = take()
	}
	n.deltaBytes, n.outputBytes = int(sizes>>4), int(sizes&0x0f)
	n.outputsAt = 0
	if n.final {
		n.outputsAt = n.outputBytes
	}
	n.deltasAt = n.outputsAt + n.count*n.outputBytes
	size = n.deltasAt + n.count*n.deltaBytes + maxHeadBytes - len(before)
	if !n.single {
		size += n.count
	}
	if version >= 2 && n.count > maxUnindexed {
		size += indexBytes
	}
	return size, n.deltaBytes <= 8 && n.outputBytes <= 8
}

func (n *node) inputs() []byte {
	return n.body[n.deltasAt+n.count*n.deltaBytes:][:n.count]
}

func (n *node) input(i int) byte {
	if n.single {
		return n.singleInput
	}
	return n.inputs()[n.count-1-i]
}

// search returns how many transitions have an input below c, and whether the
// next one has c.
func (n *node) search(c byte) (i int, found bool) {
	if n.single {
		if n.singleInput < c {
			return 1, false
		}
		return 0, n.singleInput == c
	}
	inputs := n.inputs()
	if at := bytes.IndexByte(inputs, c); at >= 0 {
		return n.count - 1 - at, true
	}
	for i < len(inputs) && inputs[len(inputs)-1-i] < c {
		i++
	}
	return i, false
}

// follow returns where transition i leads, and its output. An address that
// cannot be right comes back negative.
func (n *node) follow(i int) (address int64, output uint64) {
	stored := n.count - 1 - i
	output = littleEndian(n.body[n.outputsAt+stored*n.outputBytes:], n.outputBytes)
	delta := littleEndian(n.body[n.deltasAt+stored*n.deltaBytes:], n.deltaBytes)
	switch {
	case n.adjacent:
		return n.start - 1, 0
	case delta == 0:
		return leafAddress, output
	case delta >= uint64(n.start):
		return -1, 0
	}
	return n.start - int64(delta), output
}

func (n *node) finalOutput() uint64 { return littleEndian(n.body, n.outputsAt) }

// littleEndian reads a number of up to 8 bytes. Where b has room, that is one load.
func littleEndian(b []byte, size int) (v uint64) {
	if cap(b) >= 8 {
		return binary.LittleEndian.Uint64(b[:8]) & (1<<uint(8*size) - 1)
	}
	for i := size - 1; i >= 0; i-- {
		v = v<<8 | uint64(b[i])
	}
	return v
}
