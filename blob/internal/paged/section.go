package paged

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/ftsblob/ftsblob/fst"
)

// Span is a range of offsets.
type Span struct{ Start, End int64 }

// Size returns the bytes of the span.
func (s Span) Size() int64 { return s.End - s.Start }

// Access is how a section is mostly read. It decides how far a cache reads ahead.
type Access uint8

const (
	// Scattered is a block here and a block there, as a lookup in a table reads.
	Scattered Access = iota
	// Onward is a list or a row of lengths, which a reader follows for a while.
	Onward
)

// Section is a named span of a file. Its methods count offsets from its start.
type Section struct {
	Span
	// Name and Column are for people to read.
	Name, Column string
	Access       Access
	// SumBytes is the size of a checksum that ends the span, in a file without pages.
	SumBytes int64
	// BlockBytes is what most blocks of a table fit in, and so what a cache fetches for one.
	BlockBytes int64

	file *File
	sums *pieceSums // set by Checked
}

// AddSection returns s as a part of the file. An empty one is not listed.
func (f *File) AddSection(s Section) *Section {
	s.file = f
	if s.Size() > 0 {
		f.sections = append(f.sections, &s)
	}
	return &s
}

// Sections returns those that are not empty. CheckTiling puts them in order.
func (f *File) Sections() []*Section {
	sections := make([]*Section, len(f.sections))
	for i, s := range f.sections {
		sections[i] = s.In(f)
	}
	return sections
}

// In returns the section as a view of its file has it. It may be nil.
func (s *Section) In(view *File) *Section {
	if s == nil || s.file == view {
		return s
	}
	same := *s
	same.file = view
	return &same
}

// File returns the file or the view that s is read through.
func (s *Section) File() *File { return s.file }

// CheckTiling blames listed, the section that lists the others, unless they cover
// the blob exactly once. Where gaps are allowed, each becomes a section.
func (f *File) CheckTiling(listed *Section, allowGaps bool) error {
	slices.SortFunc(f.sections, func(a, b *Section) int { return cmp.Compare(a.Start, b.Start) })
	tiled := make([]*Section, 0, len(f.sections))
	var end int64
	for _, s := range f.sections {
		switch {
		case s.Start > end && allowGaps:
			tiled = append(tiled, &Section{Span: Span{end, s.Start}, Name: "unknown", file: f})
		case s.Start != end:
			return listed.Corrupt(0, "the section %s does not start where the one before ends", s.Name)
		}
		tiled = append(tiled, s)
		end = s.End
	}
	f.sections = tiled
	return nil
}

// Label names the section in a message.
func (s *Section) Label() string { return sectionLabel(s.Name, s.Column) }

// FileOffset returns where in the file an offset of the section is.
func (s *Section) FileOffset(off int64) int64 {
	if s.file.paged {
		return fileOffset(s.Start + off)
	}
	return s.Start + off
}

// Corrupt returns a CorruptError at an offset of the section.
func (s *Section) Corrupt(off int64, format string, args ...any) error {
	at := s.FileOffset(min(max(off, 0), s.Size()))
	return &CorruptError{Section: s.Name, Column: s.Column, Offset: at, Reason: fmt.Sprintf(format, args...)}
}

func (s *Section) outside(off, n int64) error {
	return s.Corrupt(off, "a reference to %d bytes at %d leads outside the section", n, off)
}

// Blame gives an FST's complaint the place of the section that holds the FST.
func (s *Section) Blame(err error) error {
	if errors.Is(err, fst.ErrCorrupt) {
		return s.Corrupt(0, "%v", err)
	}
	return err
}

// ReadAll returns the section in memory of its own.
func (s *Section) ReadAll() ([]byte, error) {
	w := s.Window(Sparing)
	return w.Read(0, s.Size())
}

// Decode fills in fixed-size, little-endian values from the section's start.
func (s *Section) Decode(into any) error {
	data, err := s.ReadAll()
	if err != nil {
		return err
	}
	_, err = binary.Decode(data, binary.LittleEndian, into)
	return err
}
