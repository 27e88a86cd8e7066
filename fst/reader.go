package fst

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"
)

// An FST is a header, the nodes and a footer. Its numbers are little-endian.
//
//	version (8) | type (8) | nodes | keys (8) | address of the root (8)
//
// Version 3 ends with 4 more bytes, a checksum.
const (
	headerBytes = 16
	footerBytes = 16
)

// ErrCorrupt is the cause when the bytes are not a well-formed FST.
var ErrCorrupt = errors.New("malformed FST")

// Reader looks keys up in an FST. It is safe for concurrent use.
type Reader struct {
	data    []byte      // the whole FST, or
	src     io.ReaderAt // where to read it
	size    int64
	version uint64
	keys    uint64
	root    int64
	loaders sync.Pool
}

// FromBytes reads the FST in data, which must not change while it is in use.
func FromBytes(data []byte) (*Reader, error) {
	return open(&Reader{data: data, size: int64(len(data))})
}

// FromReaderAt reads the FST in the first size bytes of src, a page at a time.
func FromReaderAt(src io.ReaderAt, size int64) (*Reader, error) {
	return open(&Reader{src: src, size: size})
}

func open(r *Reader) (*Reader, error) {
	const checksumBytes = 4
	if r.size < headerBytes+footerBytes {
		return nil, fmt.Errorf("%w: only %d bytes", ErrCorrupt, r.size)
	}
	r.loaders.New = func() any { return &loader{Reader: r} }
	l := r.loaders.Get().(*loader)
	defer r.loaders.Put(l)

	header, err := l.bytes(0, headerBytes)
	if err != nil {
		return nil, err
	}
	end := r.size - footerBytes
	r.version = binary.LittleEndian.Uint64(header)
	switch r.version {
	case 1, 2:
	case 3:
		end -= checksumBytes
	default:
		return nil, fmt.Errorf("%w: unknown version %d", ErrCorrupt, r.version)
	}
	footer, err := l.bytes(end, footerBytes)
	if err != nil {
		return nil, err
	}
	r.keys = binary.LittleEndian.Uint64(footer)
	r.root = int64(binary.LittleEndian.Uint64(footer[8:]))
	if r.root < 0 || r.root >= end {
		return nil, fmt.Errorf("%w: the root is outside it", ErrCorrupt)
	}
	return r, nil
}

// Len returns the number of keys that the FST declares.
func (r *Reader) Len() uint64 { return r.keys }

// Get returns the value of key.
func (r *Reader) Get(key []byte) (value uint64, found bool, err error) {
	l := r.loaders.Get().(*loader)
	defer r.loaders.Put(l)
	var n node
	address := r.root
	for {
		if err := l.load(&n, address); err != nil {
			return 0, false, err
		}
		if len(key) == 0 {
			return value + n.finalOutput(), n.final, nil
		}
		i, ok := n.search(key[0])
		if !ok {
			return 0, false, nil
		}
		next, output := n.follow(i)
		address = next
		value += output
		key = key[1:]
	}
}

// Floor returns the value of the last key that is not above key.
func (r *Reader) Floor(key []byte) (value uint64, found bool, err error) {
	l := r.loaders.Get().(*loader)
	defer r.loaders.Put(l)

	// Follow key as far as it goes, and remember the last turn to its left.
	var n node
	var sum uint64
	left := int64(leafAddress)
	address := r.root
	for {
		if err := l.load(&n, address); err != nil {
			return 0, false, err
		}
		if n.final {
			left = leafAddress
			value = sum + n.finalOutput()
			found = true
		}
		if len(key) == 0 {
			break
		}
		i, ok := n.search(key[0])
		if i > 0 {
			next, output := n.follow(i - 1)
			left = next
			value = sum + output
			found = true
		}
		if !ok {
			break
		}
		next, output := n.follow(i)
		address = next
		sum += output
		key = key[1:]
	}

	// The answer is the rightmost key below that turn.
	for left != leafAddress {
		if err := l.load(&n, left); err != nil {
			return 0, false, err
		}
		if n.count == 0 {
			return value + n.finalOutput(), found, nil
		}
		next, output := n.follow(n.count - 1)
		left = next
		value += output
	}
	return value, found, nil
}
