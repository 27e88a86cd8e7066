package input

import (
	"bytes"
	"errors"
	"io"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// lineParser makes a record of each line.
type lineParser struct {
	*Reader
	column  int
	line    int64
	lineEnd byte
	mixed   bool // the warning about mixed line ends is given
	tooLong bool // the rest of a refused line is still to be skipped
}

func newLineParser(r *Reader) (parser, error) {
	if err := r.options.checkPlainText(FormatLines); err != nil {
		return nil, err
	}
	p := &lineParser{Reader: r, column: r.schema.usePlainText()}
	r.record.reset(p.column + 1)

	// The first line end tells the kind, however long the first line is.
	first, err := p.find(indexLineEnd)
	if err != nil && !errors.Is(err, stream.ErrTooLong) {
		return nil, err
	}
	head, _, err := r.window.Head(first + headBytes)
	p.lineEnd = lineEndOf(head)
	return p, err
}

// lineEndOf returns CR for text that has those and no LF, and else LF.
func lineEndOf(head []byte) byte {
	if bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(head, '\r') >= 0 {
		return '\r'
	}
	return '\n'
}

func (p *lineParser) next() error {
	if p.tooLong {
		if err := skipLine(&p.window, p.lineEnd); err != nil {
			return err
		}
		p.tooLong = false
	}
	p.line++
	p.at.line = p.line
	if p.stretchEnd > 0 && !p.markRecord() {
		return io.EOF
	}

	data := p.window.Bytes()
	length := p.index(data)
	if length < 0 {
		var err error
		length, err = p.find(p.index)
		if errors.Is(err, stream.ErrTooLong) {
			p.tooLong = true
			return badRecord{p.errTooLong()}
		} else if err != nil {
			return err
		}
		data = p.window.Bytes()
		if len(data) == 0 {
			return io.EOF
		}
	}
	p.window.Discard(min(length+1, len(data)))
	if length > 0 && data[length-1] == '\r' {
		length--
	}
	if length > p.options.MaxDocumentBytes {
		return badRecord{p.errTooLong()}
	}
	p.record.Cells[p.column] = data[:length:length]
	return nil
}

// atLineStart is false before the first line, which is in the window already, however long.
func (p *lineParser) atLineStart() bool { return p.lineEnd == '\n' && !p.tooLong && p.line > 0 }

func (p *lineParser) hasRecordPerLine() bool { return p.lineEnd == '\n' }

func (p *lineParser) nextLine() int64 { return p.line + 1 }

func (p *lineParser) passLines(lines int64) { p.line += lines }

func (p *lineParser) fork() func(*Reader) lineWise {
	return func(r *Reader) lineWise {
		r.record.reset(p.column + 1)
		return &lineParser{Reader: r, column: p.column, lineEnd: '\n'}
	}
}

// index returns the offset of the last byte of the first line end, or -1.
func (p *lineParser) index(data []byte) int {
	if p.lineEnd == '\n' {
		return bytes.IndexByte(data, '\n')
	}
	// Where CR ends lines, so do LF and CRLF: the file may have been edited since.
	i := indexLineEnd(data)
	switch {
	case i < 0:
		return i
	case data[i] == '\n':
		if !p.mixed {
			p.warn(layoutGuess, p.at, "this line ends in LF and earlier ones in CR; both are taken as line ends")
		}
		p.mixed = true
	case i+1 == len(data) && !p.window.AtEOF():
		return -1
	case i+1 < len(data) && data[i+1] == '\n':
		return i + 1
	}
	return i
}

// find reads on until index finds a line end, and returns its offset in the
// window, or the window's length if there is none.
func (p *lineParser) find(index func([]byte) int) (int, error) {
	searched := 0
	for {
		data := p.window.Bytes()
		if i := index(data[searched:]); i >= 0 {
			return searched + i, nil
		}
		if p.window.AtEOF() {
			return len(data), nil
		}
		if len(data) > p.options.MaxDocumentBytes+1 {
			return len(data), stream.ErrTooLong
		}
		if err := p.window.Fill(len(data) + 1); err != nil {
			return 0, err
		}
		searched = max(0, len(data)-1) // the last byte may be half a CRLF
	}
}

// indexLineEnd returns the offset of the first CR or LF, or -1.
func indexLineEnd(data []byte) int {
	cr := bytes.IndexByte(data, '\r')
	if cr >= 0 {
		data = data[:cr]
	}
	if lf := bytes.IndexByte(data, '\n'); lf >= 0 {
		return lf
	}
	return cr
}

// skipLine discards the rest of a line, of any length, without holding it.
func skipLine(window *stream.Window, lineEnd byte) error {
	for {
		data := window.Bytes()
		if i := bytes.IndexByte(data, lineEnd); i >= 0 {
			window.Discard(i + 1)
			return nil
		}
		window.Discard(len(data))
		if window.AtEOF() {
			return nil
		}
		if err := window.Fill(1); err != nil {
			return err
		}
	}
}
