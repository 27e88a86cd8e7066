package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonshape"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// arrayState tells what may come next at the top level of a JSON input.
type arrayState int

const (
	outsideArray arrayState = iota
	atArrayStart
	afterElement
	afterComma
)

var noRecords = regexp.MustCompile(`^\s*(\[\s*\]\s*)?$`)

var (
	errNotAnObject = errors.New("the record is not a JSON object")
	// errCutRecord is no bad record: the next part cannot know that it starts inside one.
	errCutRecord = errors.New("a record or an array goes on over the line end at which the plan cut this file; " +
		"write one record a line, as jq -c does, or plan again with --part-bytes above the file's size")
	errArrayAsRecord = fmt.Errorf("%w, but an array; %s", errNotAnObject, jsonshape.GeneralAdvice)
)

// jsonParser makes a record of each object, whether the objects follow one
// another or are the elements of an array.
type jsonParser struct {
	*Reader
	fields    jsonFields
	state     arrayState
	lineEnd   byte
	line      int64
	recordEnd int64 // the line on which the last record ended
	indent    int   // of the current line
	broken    bool  // the rest of a broken record is still to be skipped
	records   int64
	advice    string // on how to get at the records inside the first
	alone     bool   // the first record is in no array
}

func newJSONParser(r *Reader) (parser, error) {
	if err := r.options.refuseHeader("JSON"); err != nil {
		return nil, err
	}
	head, whole, err := r.window.Head(sampleBytes)
	if err != nil {
		return nil, err
	}
	p := &jsonParser{Reader: r, fields: jsonFields{reader: r}, lineEnd: lineEndOf(head), line: 1}
	if whole && noRecords.Match(head) {
		return nil, nil
	}
	if err := p.fields.sample(head, whole); err != nil {
		return nil, err
	}
	if missing := r.schema.missing(); len(missing) > 0 && !r.isPart && !whole && !p.fields.firstOutgrowsHead {
		r.warn(fieldNotice, r.at, "the first records have no field %s, only %s", quoteNames(missing), quoteNames(r.schema.fieldNames()))
	}
	return p, nil
}

func (p *jsonParser) next() error {
	raw, err := p.nextObject()
	for err == nil && p.fields.bulk {
		action, ok := jsonshape.ParseAction(raw)
		if !ok {
			break
		}
		p.records--
		if err := p.takeAction(action); err != nil {
			return err
		}
		raw, err = p.nextObject()
	}
	switch {
	case err != nil:
		p.fields.actionID = nil
		return err
	case p.records == 1:
		return p.takeFirst(raw)
	}
	return p.fields.complete(raw)
}

// atLineStart first consumes the line ends that follow a record. The first records are
// also looked at for other things, so it is false among them.
func (p *jsonParser) atLineStart() bool {
	isAmongFirst := !p.isFork && (p.records < 2 || p.stats.Records < sampleRecords)
	if isAmongFirst || p.state != outsideArray || p.broken || p.lineEnd != '\n' || p.fields.bulk || p.fields.scanner.Overflowed() {
		return false
	}
	for {
		rest := p.window.Bytes()
		for len(rest) > 0 && (rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\r') {
			rest = rest[1:]
		}
		if len(rest) == 0 || rest[0] != '\n' {
			return p.line > p.recordEnd
		}
		p.window.Discard(len(p.window.Bytes()) - len(rest) + 1)
		p.line++
		p.indent = 0
	}
}

func (p *jsonParser) hasRecordPerLine() bool {
	isArray := bytes.HasPrefix(bytes.TrimLeft(p.window.Bytes(), " \t\r\n"), []byte{'['})
	return p.lineEnd == '\n' && !isArray && !p.fields.bulk && !p.fields.spansLines
}

func (p *jsonParser) nextLine() int64 { return p.line }

func (p *jsonParser) passLines(lines int64) { p.line += lines }

func (p *jsonParser) fork() func(*Reader) lineWise {
	known := p.fields.scanner.Freeze(func(tag any) any { return new(*tag.(*field)) })
	return func(r *Reader) lineWise {
		fork := &jsonParser{Reader: r, fields: jsonFields{reader: r, scanner: known}, lineEnd: '\n', records: 1}
		fork.fields.scanner.Visit = fork.fields.visit
		fork.fields.connectWeights()
		return fork
	}
}

// nextObject scans and consumes one.
func (p *jsonParser) nextObject() (raw []byte, err error) {
	if p.broken {
		if err := p.skipBrokenRecord(); err != nil {
			return nil, err
		}
	}
	err = p.seekRecord()
	p.at.line = p.line
	if errors.Is(err, io.EOF) && p.records == 1 && p.stretchEnd == 0 {
		p.warnOfOneRecord()
	}
	if err != nil {
		return nil, err
	}

	length, err := p.scan()
	if err != nil {
		return nil, err
	}
	raw = p.window.Bytes()[:length]
	p.window.Discard(length)
	if p.fields.scanner.Multiline() {
		if p.stretchEnd > 0 && p.offset() > p.stretchEnd {
			return nil, errCutRecord
		}
		p.line += int64(bytes.Count(raw, []byte{p.lineEnd}))
	}
	p.recordEnd = p.line
	p.records++
	if p.state != outsideArray {
		p.state = afterElement
	}
	switch {
	case length > p.options.MaxDocumentBytes:
		return nil, badRecord{p.errTooLong()}
	case raw[0] == '[':
		return nil, badRecord{errArrayAsRecord}
	case raw[0] != '{':
		return nil, badRecord{errNotAnObject}
	}
	return raw, nil
}

// takeFirst is complete for the first record, which may be a whole data set. Its
// shape is looked at first, since its escapes are resolved in place.
func (p *jsonParser) takeFirst(raw []byte) error {
	p.advice = jsonshape.Advice(raw)
	p.alone = p.state == outsideArray
	err := p.fields.complete(raw)
	if err != nil && p.advice != "" && p.endsHere() {
		p.warnOfOneRecord() // it is the likely cause
	}
	return err
}

// endsHere reports whether only space follows.
func (p *jsonParser) endsHere() bool {
	rest, whole, _ := p.window.Head(headBytes) // the next read meets the same error
	return whole && len(bytes.Trim(rest, " \t\r\n]")) == 0
}

// warnOfOneRecord is for an input that has only one.
func (p *jsonParser) warnOfOneRecord() {
	switch {
	case p.advice != "":
		p.warn(oneRecord, position{name: p.at.name}, "the whole file is one record; %s", p.advice)
	case p.alone && strings.EqualFold(filepath.Ext(withoutCodec(p.at.name)), ".json"):
		p.loneObjects.add(source{path: p.at.name})
	}
	p.advice = ""
	p.alone = false
}

// takeAction notes a bulk request's action, which is about the record that follows.
func (p *jsonParser) takeAction(action jsonshape.Action) error {
	if !action.Adds() {
		return fmt.Errorf("this file has the action lines of a bulk request, and %q cannot be replayed; only index and create can", action.Verb)
	}
	p.fields.actionID = action.ID
	return nil
}

// scan reads on until the window starts with a whole value, and returns its length.
func (p *jsonParser) scan() (int, error) {
	for {
		data := p.window.Bytes()
		length, err := p.fields.scan(data)
		if err == nil {
			return length, nil
		}
		if errors.Is(err, jsonscan.ErrIncomplete) && !p.window.AtEOF() {
			err = p.window.More()
			if err == nil {
				continue
			}
			if !errors.Is(err, stream.ErrTooLong) {
				return 0, err
			}
			err = p.errTooLong()
			if p.records == 0 && p.state == outsideArray {
				err = fmt.Errorf("%w; it is the first JSON object, and %s", err, jsonshape.GeneralAdvice)
			}
		} else if lines := bytes.Count(data[:length], []byte{p.lineEnd}); lines > 0 && length < len(data) {
			err = p.errFurtherDown(err, lines)
		}
		if p.state != outsideArray {
			return 0, err // nothing tells where the next element starts
		}
		p.broken = true
		return 0, badRecord{err}
	}
}

// errFurtherDown is for a fault that lies so many lines below the record's first.
func (p *jsonParser) errFurtherDown(err error, lines int) error {
	if p.at.origin > 0 {
		return fmt.Errorf("%w on the record's line %d", err, lines+1)
	}
	return fmt.Errorf("%w on line %d", err, p.line+int64(lines))
}

// seekRecord moves past the space and the array punctuation before a record.
func (p *jsonParser) seekRecord() error {
	for {
		next, err := p.skipSpace()
		isBeyond := err == nil && p.stretchEnd > 0 && !p.markRecord()
		switch {
		case isBeyond && p.state != outsideArray:
			return errCutRecord
		case isBeyond:
			return io.EOF
		case errors.Is(err, io.EOF) && p.state != outsideArray:
			return errors.New("the JSON array is not closed: the input is cut short")
		case err != nil:
			return err
		case next == '[' && p.state == outsideArray && p.opensRecords():
			if err := p.learn(); err != nil {
				return err
			}
			p.state = atArrayStart
		case next == ']' && p.state != outsideArray:
			p.state = outsideArray
		case next == ',' && p.state == afterElement:
			p.state = afterComma
		case p.state == afterElement:
			return fmt.Errorf("invalid JSON: expected a comma or ], found %q", next)
		default:
			return nil
		}
		p.window.Discard(1)
	}
}

// opensRecords reports whether the bracket that starts the window opens an array
// of records. Other lines, such as "[INFO] done", are just bad records.
func (p *jsonParser) opensRecords() bool {
	head, _, _ := p.window.Head(headBytes) // the next read meets the same error
	rest := bytes.TrimLeft(head[min(1, len(head)):], " \t")
	return len(rest) == 0 || bytes.IndexByte([]byte("{]\r\n"), rest[0]) >= 0
}

var byteOrderMark = []byte("\ufeff")

// skipSpace returns the next byte that is not space, and leaves it in the window.
func (p *jsonParser) skipSpace() (byte, error) {
	for {
		if len(p.window.Bytes()) < len(byteOrderMark) {
			if err := p.window.Fill(len(byteOrderMark)); err != nil {
				return 0, err
			}
		}
		data := p.window.Bytes()
		switch {
		case len(data) == 0:
			return 0, io.EOF
		case data[0] == p.lineEnd:
			p.line++
			p.indent = 0
		case data[0] == ' ', data[0] == '\t', data[0] == '\r', data[0] == '\n':
			p.indent++
		case data[0] == byteOrderMark[0] && bytes.HasPrefix(data, byteOrderMark): // left by joining files
			p.window.Discard(len(byteOrderMark) - 1)
		default:
			return data[0], nil
		}
		p.window.Discard(1)
	}
}

// skipBrokenRecord discards the record's first line and, if it was printed over
// several, the lines that are indented further or close it.
func (p *jsonParser) skipBrokenRecord() error {
	p.broken = false
	recordIndent := p.indent
	nested := false
	for {
		if err := skipLine(&p.window, p.lineEnd); err != nil {
			return err
		}
		p.line++
		p.indent = 0
		next, err := p.skipSpace()
		if err != nil {
			return err
		}
		inside := p.indent > recordIndent && (nested || next != '{')
		if !inside && next != '}' && next != '"' {
			return nil
		}
		if p.stretchEnd > 0 && p.offset() >= p.stretchEnd {
			return errCutRecord
		}
		nested = true
	}
}
