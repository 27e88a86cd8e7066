package fst

import (
	"fmt"
	"io"
	"slices"
)

const (
	pageBytes   = 4 << 10
	cachedPages = 16
)

// loader fetches nodes for one goroutine.
type loader struct {
	*Reader
	pages  [cachedPages]page
	joined []byte
}

type page struct {
	number int64
	data   []byte
}

// load decodes the node at address. Its body is valid until the next call.
func (l *loader) load(n *node, address int64) error {
	if address == leafAddress {
		*n = node{final: true}
		return nil
	}
	if address < headerBytes {
		return fmt.Errorf("%w: a transition leads outside it", ErrCorrupt)
	}
	head, err := l.bytes(address+1-maxHeadBytes, maxHeadBytes)
	if err != nil {
		return err
	}
	size, ok := n.decodeHead([maxHeadBytes]byte(head), l.version)
	n.start = address + 1 - int64(size)
	// Dead ends could keep an iterator busy for ever without giving a key.
	deadEnd := n.count == 0 && !n.final && address != l.root
	if !ok || deadEnd || n.start < headerBytes {
		return fmt.Errorf("%w: the node at %d", ErrCorrupt, address)
	}
	n.body, err = l.bytes(n.start, size)
	return err
}

// bytes returns a range that lies inside the FST.
func (l *loader) bytes(off int64, n int) ([]byte, error) {
	if l.src == nil {
		return l.data[off:][:n], nil
	}
	return l.fetch(off, n)
}

func (l *loader) fetch(off int64, n int) ([]byte, error) {
	number := off / pageBytes
	within := int(off % pageBytes)
	if within+n > pageBytes {
		l.joined = slices.Grow(l.joined[:0], n)[:n]
		return l.joined, l.readFull(l.joined, off)
	}
	p := &l.pages[number%cachedPages]
	if len(p.data) == 0 || p.number != number {
		size := int(min(pageBytes, l.size-number*pageBytes))
		p.number = number
		p.data = slices.Grow(p.data[:0], size)[:size]
		if err := l.readFull(p.data, number*pageBytes); err != nil {
			p.data = p.data[:0]
			return nil, err
		}
	}
	return p.data[within:][:n], nil
}

func (l *loader) readFull(p []byte, off int64) error {
	if n, err := l.src.ReadAt(p, off); n < len(p) {
		return shortRead(err)
	}
	return nil
}

// shortRead is never nil or a plain io.EOF, which a caller could take for success.
func shortRead(err error) error {
	if err == nil || err == io.EOF { //nolint:errorlint // a wrapped io.EOF names a cause, which must not be lost
		return io.ErrUnexpectedEOF
	}
	return err
}
