package export

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
)

// A record is a list of documents, and a list with a value for each:
//
//	{"kind":"stored","column":"body","doc":[0,2,2],"text":["a quay","ebb","flood"]}
//	{"kind":"lengths","column":"body","doc":[0,2],"length":[7,3]}
//	{"kind":"postings","column":"body","term":"quay","df":2,"doc":[0,2],"tf":[1,2]}
//	{"kind":"positions","column":"body","term":"quay","doc":[0,2,2],"position":[6,0,2]}
//	{"kind":"ids","doc":[0,1],"id":["a","b"]}
//
// Text that is not UTF-8 is in text_base64, term_base64 or id_base64 instead. All stored
// text comes first. Then columns come in byte order of their names, each with its lengths
// and then its terms in byte order, and the ids come last. A term's positions follow its
// postings. A long list goes on in the next record, and so does a long stored value, in
// one that has "continues":true.
const (
	kindStored    = "stored"
	kindLengths   = "lengths"
	kindPostings  = "postings"
	kindPositions = "positions"
	kindIDs       = "ids"
)

// maxTermBytes is the longest term of a blob.
const maxTermBytes = math.MaxUint16

// record is a parsed line. A record of lengths has the empty term, as in a term
// stream.
type record struct {
	kind, column, term []byte
	docFreq            uint32
	docs               []uint32
	// values has a number for each document: its length, its term frequency, a
	// position, or where its id or its stored text ends in texts.
	values []uint32
	texts  []byte
	// continues is set if the first text is more of the one before.
	continues bool
}

func (r *record) is(kind, column string) bool {
	return string(r.kind) == kind && string(r.column) == column
}

// fieldSet has a bit for each field of a record.
type fieldSet uint16

const (
	hasKind fieldSet = 1 << iota
	hasColumn
	hasTerm
	hasDocFreq
	hasDocs
	hasFreqs
	hasLengths
	hasPositions
	hasIDs
	hasTexts
	hasContinues

	listFields = hasDocs | hasFreqs | hasLengths | hasPositions | hasIDs | hasTexts
)

var shapes = map[string]struct {
	fields, optional fieldSet
	names            string
}{
	kindStored:    {hasKind | hasColumn | hasDocs | hasTexts, hasContinues, "column, doc and text"},
	kindLengths:   {hasKind | hasColumn | hasDocs | hasLengths, 0, "column, doc and length"},
	kindPostings:  {hasKind | hasColumn | hasTerm | hasDocFreq | hasDocs | hasFreqs, 0, "column, term, df, doc and tf"},
	kindPositions: {hasKind | hasColumn | hasTerm | hasDocs | hasPositions, 0, "column, term, doc and position"},
	kindIDs:       {hasKind | hasDocs | hasIDs, 0, "doc and id"},
}

// recordParser checks all that a record can show on its own. It takes fields in
// any order and spacing, as other tools write them.
type recordParser struct {
	record
	scanner jsonscan.Scanner
	seen    fieldSet
	text    []byte
	err     error
}

func (p *recordParser) parse(line []byte) error {
	p.record = record{kind: p.kind[:0], column: p.column[:0], term: p.term[:0], docs: p.docs[:0], values: p.values[:0], texts: p.texts[:0]}
	p.seen = 0
	p.err = nil
	if p.scanner.Visit == nil {
		p.scanner.Visit = p.visit
	}
	line = bytes.Trim(line, " \t\r")
	switch length, err := p.scanner.Scan(line); {
	case len(line) == 0:
		return errors.New("the line is empty")
	case err != nil:
		return err
	case length < len(line):
		return errors.New("the line goes on after its record")
	case p.err != nil:
		return p.err
	}
	switch shape, known := shapes[string(p.kind)]; {
	case !known:
		return fmt.Errorf("the kind of a record is stored, lengths, postings, positions or ids, not %.100q", p.kind)
	case p.seen&^shape.optional != shape.fields:
		return fmt.Errorf("a record of %s has the fields %s", p.kind, shape.names)
	case len(p.docs) != len(p.values):
		return fmt.Errorf("the record has %d documents and %d values", len(p.docs), len(p.values))
	}
	return nil
}

func (p *recordParser) visit(field *jsonscan.Field, v jsonscan.Value) {
	if p.err != nil {
		return
	}
	var has fieldSet
	switch field.Path {
	case "doc":
		has = hasDocs
		p.docs = append(p.docs, p.number(v, 0))
	case "tf":
		has = hasFreqs
		p.values = append(p.values, p.number(v, 1))
	case "length":
		has = hasLengths
		p.values = append(p.values, p.number(v, 1))
	case "position":
		has = hasPositions
		p.values = append(p.values, p.number(v, 0))
	case "df":
		has = hasDocFreq
		p.docFreq = p.number(v, 1)
	case "kind":
		has = hasKind
		p.kind = p.appendText(p.kind, v, false, blob.MaxNameBytes)
	case "column":
		has = hasColumn
		p.column = p.appendText(p.column, v, false, blob.MaxNameBytes)
	case "term", "term_base64":
		has = hasTerm
		p.term = p.appendText(p.term, v, field.Path == "term_base64", maxTermBytes)
	case "id", "id_base64":
		has = hasIDs
		p.texts = p.appendText(p.texts, v, field.Path == "id_base64", blob.MaxIDBytes)
		p.values = append(p.values, uint32(len(p.texts)))
	case "text", "text_base64":
		has = hasTexts
		p.texts = p.appendAnyText(p.texts, v, field.Path == "text_base64")
		p.values = append(p.values, uint32(len(p.texts)))
	case "continues":
		has = hasContinues
		p.continues = p.boolean(v)
	default:
		p.err = errors.New("no record has this field")
	}
	if p.seen&has != 0 && has&listFields == 0 {
		p.err = errors.New("it has more than one value")
	}
	p.seen |= has
	if p.err != nil {
		p.err = fmt.Errorf("field %.100q: %w", field.Path, p.err)
	}
}

func (p *recordParser) number(v jsonscan.Value, least uint64) uint32 {
	const maxDigits = len("4294967295")
	var n uint64
	valid := v.Kind == jsonscan.Literal && len(v.Raw) <= maxDigits
	for _, digit := range v.Raw {
		n = 10*n + uint64(digit-'0')
		valid = valid && '0' <= digit && digit <= '9'
	}
	if !valid || n < least || n > math.MaxUint32 {
		p.err = fmt.Errorf("want a whole number from %d to %d, not %.100q", least, uint32(math.MaxUint32), v.Raw)
	}
	return uint32(n)
}

func (p *recordParser) boolean(v jsonscan.Value) bool {
	isTrue := string(v.Raw) == "true"
	if v.Kind != jsonscan.Literal || !isTrue && string(v.Raw) != "false" {
		p.err = fmt.Errorf("want true or false, not %.100q", v.Raw)
	}
	return isTrue
}

// appendText takes a text that is not empty, of at most limit bytes.
func (p *recordParser) appendText(dst []byte, v jsonscan.Value, inBase64 bool, limit int) []byte {
	start := len(dst)
	dst = p.appendAnyText(dst, v, inBase64)
	if size := len(dst) - start; p.err == nil && (size == 0 || size > limit) {
		p.err = fmt.Errorf("want 1 to %d bytes, not %d", limit, size)
	}
	return dst
}

func (p *recordParser) appendAnyText(dst []byte, v jsonscan.Value, inBase64 bool) []byte {
	p.text = v.AppendText(p.text[:0])
	switch {
	case v.Kind != jsonscan.String && v.Kind != jsonscan.EscapedString:
		p.err = errors.New("want a string")
	case !utf8.Valid(p.text) || hasLoneSurrogate(v, p.text):
		p.err = errors.New("text that is not UTF-8 must be in base64")
	case inBase64:
		dst, p.err = base64.StdEncoding.AppendDecode(dst, p.text)
	default:
		dst = append(dst, p.text...)
	}
	return dst
}

// hasLoneSurrogate reports whether text, which v decodes to, has a replacement
// character that v does not spell out.
func hasLoneSurrogate(v jsonscan.Value, text []byte) bool {
	replacement := []byte("\ufffd")
	found := bytes.Count(text, replacement)
	return found > 0 && found > bytes.Count(v.Raw, replacement)+bytes.Count(bytes.ToLower(v.Raw), []byte(`\ufffd`))
}
