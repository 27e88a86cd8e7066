// Package fst streams sorted keys into a finite state transducer, and looks them
// up.
//
// A [Builder] writes the bytes. A [Reader] finds a key in them, and gives an
// [Iterator] over the keys from any one on. The file is drawn in reader.go, and
// its nodes in node.go.
//
// vellum does the building. The reader is our own, because it must also take
// version 3 of the format, which the Rust fst crate writes, read in ranges,
// find the key below a given one, and survive made-up bytes.
package fst

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/blevesearch/vellum"
)

// A small registry of shared suffixes builds twice as fast as vellum's default,
// and the result is no larger. Changing it changes the bytes.
var builderOptions = vellum.BuilderOpts{Encoder: 1, RegistryTableSize: 1000, RegistryMRUSize: 1}

// Builder writes an FST of format version 1 in bounded memory. The zero value is
// ready for Reset. It is not safe for concurrent use.
type Builder struct {
	vellum   *vellum.Builder
	out      stickyWriter
	started  bool
	finished bool
	last     []byte
}

// Reset starts a new FST on w, and reuses the builder's memory.
func (b *Builder) Reset(w io.Writer) {
	b.out = stickyWriter{w: w}
	b.started = false
	b.finished = false
}

// Add maps key, which must sort after the key before it, to value. The first key
// may be empty, and the caller may reuse key at once. A key that is refused for its
// order leaves the builder as it was.
func (b *Builder) Add(key []byte, value uint64) error {
	if err := b.checkOpen(); err != nil {
		return err
	}
	if !b.started {
		if err := b.start(); err != nil {
			return err
		}
	} else if bytes.Equal(key, b.last) { // vellum would lose its value
		return fmt.Errorf("the key %q is repeated", key)
	}
	if err := b.vellum.Insert(key, value); err != nil {
		return err
	}
	b.last = append(b.last[:0], key...)
	return b.out.err
}

func (b *Builder) checkOpen() error {
	if b.finished {
		return errors.New("the FST is finished, and only Reset may follow")
	}
	return nil
}

func (b *Builder) start() (err error) {
	b.started = true
	if b.vellum != nil {
		return b.vellum.Reset(&b.out)
	}
	b.vellum, err = vellum.New(&b.out, &builderOptions)
	return err
}

// Finish writes the rest of the FST. Only Reset may follow it.
func (b *Builder) Finish() error {
	if err := b.checkOpen(); err != nil {
		return err
	}
	b.finished = true
	if !b.started {
		b.out.write(empty())
		return b.out.err
	}
	if err := b.vellum.Close(); err != nil {
		return err
	}
	return b.out.err
}

// empty is an FST with no keys. vellum's own has 35 bytes, one fewer than the
// Rust crate accepts.
func empty() []byte {
	const (
		nodeBytes = 4 // all zero; they end in a root with no transitions
		root      = headerBytes + nodeBytes - 1
		size      = headerBytes + nodeBytes + footerBytes
	)
	data := make([]byte, size)
	data[0] = 1 // the version
	binary.LittleEndian.PutUint64(data[size-8:], root)
	return data
}

// stickyWriter keeps errors from vellum, whose Insert drops one and goes on with
// a broken state.
type stickyWriter struct {
	w   io.Writer
	err error
}

func (s *stickyWriter) Write(p []byte) (int, error) {
	s.write(p)
	return len(p), nil
}

func (s *stickyWriter) write(p []byte) {
	if s.err != nil {
		return
	}
	n, err := s.w.Write(p)
	if err == nil && n < len(p) {
		err = io.ErrShortWrite
	}
	s.err = err
}
