package input

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonshape"
)

// maxHeldValues is how many values of one record are noted while it is scanned.
const maxHeldValues = 4096

// jsonFields takes the values of a JSON record to their columns. A record may be
// scanned several times before it is whole, so a scan only notes the values.
// Escapes are then resolved in place, and a long text needs no second buffer.
type jsonFields struct {
	reader  *Reader
	scanner jsonscan.Scanner
	held    []jsonValue
	direct  bool // the record is known to be whole, so values are not held
	err     error
	// firstOutgrowsHead is set if the sample shows only some fields of even the first record.
	firstOutgrowsHead bool
	// spansLines is set if a record of the sample does.
	spansLines bool

	// In a bulk request, an action before each record may hold its id.
	bulk        bool
	actionField *field // nil unless that id is asked for
	actionID    []byte
}

type jsonValue struct {
	jsonscan.Value
	field *field
}

// sample finds the text fields of the first records, so that a null or a number
// in the very first does not decide a field's place among the columns.
func (j *jsonFields) sample(head []byte, whole bool) error {
	j.connectWeights()
	for _, name := range j.reader.options.names() {
		j.scanner.Expect(strings.Split(name, "."))
	}
	var names []string // of the record that is scanned
	j.scanner.Visit = func(key *jsonscan.Field, value jsonscan.Value) {
		if top, _, _ := strings.Cut(key.Path, "."); len(names) == 0 || names[len(names)-1] != top {
			names = append(names, top)
		}
		j.visit(key, value)
	}
	j.bulk = jsonshape.StartsBulk(head)
	if j.bulk && slices.Contains(j.reader.options.names(), jsonshape.BulkID) {
		j.actionField = j.reader.schema.field(jsonshape.BulkID)
	}
	hasText := make(map[*field]bool)
	for record := range sampleRecords {
		head = bytes.TrimLeft(head, "[], \t\r\n")
		if len(head) == 0 {
			break
		}
		if j.bulk {
			head = bytes.TrimLeft(head[jsonshape.ActionLength(head):], ", \t\r\n")
		}
		names = names[:0]
		length, err := j.scan(head)
		if record == 0 && !whole && errors.Is(err, jsonscan.ErrIncomplete) {
			j.firstOutgrowsHead = true
		} else if err != nil {
			if errors.Is(err, jsonscan.ErrIncomplete) {
				break
			}
			_, head, _ = bytes.Cut(head, []byte{'\n'})
			continue
		}
		text := head
		if err == nil {
			j.reader.shard.note(names)
			text = head[:length]
		}
		j.spansLines = j.spansLines || bytes.IndexByte(text, '\n') >= 0
		for _, value := range j.held {
			if value.Kind != jsonscan.Literal || value.field.takesNumbers {
				hasText[value.field] = true
			}
		}
		head = head[length:]
	}
	j.scanner.Visit = j.visit
	if !whole || len(bytes.Trim(head, "], \t\r\n")) > 0 {
		j.reader.schema.mayGrow = true
	}
	if j.reader.shard.records == 1 && strings.HasSuffix(withoutCodec(j.reader.shard.path), ".json") {
		j.reader.shard.counts = nil // one document does not show which fields its kind must have
	}
	for _, f := range j.reader.schema.fields {
		if hasText[f] && j.reader.schema.awaitsText(f) {
			if err := j.reader.schema.addColumn(f); err != nil {
				return err
			}
		}
	}
	return nil
}

// connectWeights has each scan fill the record's cell of weights, if there is one.
func (j *jsonFields) connectWeights() {
	if cell := j.reader.record.weights; cell != nil {
		j.scanner.Map = cell
		j.scanner.MapPath = j.reader.options.Weights
	}
}

func (j *jsonFields) scan(data []byte) (length int, err error) {
	j.held = j.held[:0]
	if cell := j.reader.record.weights; cell != nil {
		cell.ResetForTrial()
	}
	return j.scanner.Scan(data)
}

func (j *jsonFields) visit(key *jsonscan.Field, value jsonscan.Value) {
	f, ok := key.Tag.(*field)
	if !ok {
		if j.reader.learn() != nil {
			return
		}
		f = j.reader.schema.field(key.Path)
		key.Tag = f
	}
	switch {
	case value.Kind == jsonscan.Empty, j.reader.schema.asked && !f.wanted():
	case j.direct:
		j.add(f, value)
	case len(j.held) < maxHeldValues:
		j.held = append(j.held, jsonValue{value, f})
	}
}

// complete makes the record of raw, which has just been scanned.
func (j *jsonFields) complete(raw []byte) error {
	r := j.reader
	if j.scanner.Overflowed() && !r.schema.asked {
		return fmt.Errorf("the records have more distinct keys than the limit of about %d; choose fields with --columns%s",
			jsonscan.MaxFields, r.schema.weightsHint())
	}
	r.record.reset(len(r.schema.columns))
	if cell := r.record.weights; len(j.held) < maxHeldValues && (cell == nil || !cell.GaveUp()) {
		for _, value := range j.held {
			j.add(value.field, value.Value)
		}
	} else {
		if cell != nil {
			cell.ResetFor(raw)
		}
		j.direct = true
		_, _ = j.scanner.Scan(raw) // it passed before
		j.direct = false
	}
	if j.err != nil {
		return j.err
	}
	if j.actionField != nil && len(j.actionID) > 0 && !r.record.has(j.actionField) {
		r.record.add(j.actionField, j.actionID)
	}
	j.actionID = nil
	return r.checkRecord()
}

func (j *jsonFields) add(f *field, value jsonscan.Value) {
	if !f.wanted() {
		if value.Kind == jsonscan.Literal && !f.takesNumbers {
			j.reader.skipLiteral(f)
			return
		}
		if err := j.reader.addLateColumn(f); err != nil {
			j.err = err
		}
	}
	text := value.Raw
	if value.Kind == jsonscan.EscapedString {
		text = value.AppendText(text[:0])
	}
	j.reader.record.add(f, text)
}
