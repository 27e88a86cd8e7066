package blob

import (
	"cmp"
	"slices"

	"github.com/ftsblob/ftsblob/internal/crc"
)

// Section is a part of a blob's file.
type Section struct {
	// Name is as the format's page has it. Column is empty for a section that
	// belongs to no one column.
	Name, Column  string
	Offset, Bytes int64
	// ChecksumBytes is how many of Bytes are checksums.
	ChecksumBytes int64
}

// Layout returns the sections that are not empty, in order. They account for
// every byte. The slice is the caller's.
func (r *Reader) Layout() []Section {
	layout := make([]Section, len(r.sections))
	for i, s := range r.sections {
		start, end := s.fileOffset(0), s.fileOffset(s.size())
		if i == len(layout)-1 {
			end = r.file.size
		}
		layout[i] = Section{s.name, s.column, start, end - start, end - start - s.size()}
		if r.format == Infino && i > 0 {
			layout[i].ChecksumBytes = crc.Bytes
		}
	}
	return layout
}

func (r *Reader) addSection(name, column string, s span) *section {
	added := &section{span: s, file: r.file, name: name, column: column}
	if s.size() > 0 {
		r.sections = append(r.sections, added)
	}
	return added
}

// checkTiling puts the sections in order, and blames listed, the section that
// lists them, unless they cover the blob exactly once. Only a feature of a later
// release can account for a gap.
func (r *Reader) checkTiling(listed *section) error {
	slices.SortFunc(r.sections, func(a, b *section) int { return cmp.Compare(a.start, b.start) })
	tiled := make([]*section, 0, len(r.sections))
	var end int64
	for _, s := range r.sections {
		switch {
		case s.start > end && r.unknownFeatures != 0:
			tiled = append(tiled, &section{span: span{end, s.start}, file: r.file, name: "unknown"})
		case s.start != end:
			return listed.corrupt(0, "the section %s does not start where the one before ends", s.name)
		}
		tiled, end = append(tiled, s), s.end
	}
	r.sections = tiled
	return nil
}
