package input

import (
	"bytes"
	"io"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/csvscan"
)

// binaryHeadBytes is how much of a file is searched for a zero byte, as Git does.
const binaryHeadBytes = 8000

// fileParser makes one record of a whole file.
type fileParser struct {
	*Reader
	input *openInput
	done  bool
}

func (p *fileParser) next() error {
	if p.done {
		return io.EOF
	}
	p.done = true
	if p.input.err != nil {
		return badRecord{withoutPath(p.input.err)}
	}
	p.raw.Reset(p.input.stream)
	head := p.raw.Peek(binaryHeadBytes)
	if p.isBinary(head) {
		p.stats.SkippedBinaries++
		return io.EOF
	}
	if len(head) == 0 && p.input.stream.Compressed() && !hasCompressedName(p.input.path) {
		p.stats.SkippedBinaries++ // it only starts like a compressed file
		return io.EOF
	}

	p.decodeText()
	text, whole, err := p.window.Head(p.options.MaxDocumentBytes)
	switch {
	case err != nil:
		return badRecord{withoutPath(err)}
	case !whole:
		return badRecord{p.errTooLong()}
	}
	p.record.reset(1)
	p.record.ID = []byte(p.input.id)
	p.record.Cells[0] = csvscan.UnifyLineEnds(text)
	return nil
}

func (p *fileParser) isBinary(head []byte) bool {
	if binaryKind(head) != "" {
		return true
	}
	if charset.Evident(head) || charset.IsWide(p.encoding) {
		return false
	}
	return bytes.IndexByte(head, 0) >= 0 || looksBinary(head)
}
