package export

import (
	"cmp"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/blob"
)

// A record holds at most this much of one value, before and after it is spelled in JSON.
// With the other values, it then stays within a quarter of a 64 KiB shard.
const (
	maxPartBytes        = 8 << 10
	maxSpelledPartBytes = 11 << 10
)

// textWriter spells the stored text of a column as records.
type textWriter struct {
	*recordWriter
	column string
	// pending is the end of the last value, which may go on.
	pending blob.StoredPiece
	started bool
	spelled []byte
}

// writeStored writes the text of all stored columns, and enters its totals in m.
func (s *source) writeStored(m *Manifest) error {
	for _, column := range m.schema().StreamOrder() {
		if column == blob.IDColumn || m.Columns[column].Stored == nil {
			continue
		}
		c := s.columns[column]
		*m.Columns[column].Stored = StoredTotals(c.StoredStats())
		w := textWriter{recordWriter: &s.records, column: c.Info().Name}
		w.start(kindStored, "")
		if err := c.EachStored(w.add); err != nil {
			return err
		}
		w.endValue()
	}
	return nil
}

func (w *textWriter) add(p blob.StoredPiece) error {
	if !p.Continues {
		w.endValue()
		w.pending = blob.StoredPiece{Doc: p.Doc, Text: w.pending.Text[:0]}
		w.started = true
	}
	w.pending.Text = append(w.pending.Text, p.Text...)
	for len(w.pending.Text) > maxPartBytes && w.err == nil {
		w.writePart()
	}
	return w.err
}

func (w *textWriter) endValue() {
	for more := w.started; more; more = len(w.pending.Text) > 0 {
		w.writePart()
	}
}

// writePart takes as much off the pending text as one record holds.
func (w *textWriter) writePart() {
	text := w.pending.Text
	part := wholeCharacters(text, maxPartBytes)
	key := w.spell(part)
	for len(w.spelled) > maxSpelledPartBytes {
		part = wholeCharacters(text, len(part)/2)
		key = w.spell(part)
	}
	if key != w.valuesKey || w.pending.Continues {
		w.start(kindStored, key)
		w.head = appendString(appendKey(w.head, "column"), []byte(w.column))
	}
	w.continues = w.continues || w.pending.Continues
	w.values = append(w.values, w.spelled...)
	w.endItem(w.pending.Doc)
	w.pending.Text = text[:copy(text, text[len(part):])]
	w.pending.Continues = true
}

// spell puts text in w.spelled, and returns the field that takes it.
func (w *textWriter) spell(text []byte) (key string) {
	if utf8.Valid(text) {
		w.spelled = appendString(w.spelled[:0], text)
		return "text"
	}
	w.spelled = appendBase64(w.spelled[:0], text)
	return "text_base64"
}

// wholeCharacters returns at most limit bytes of text, which end between two characters.
func wholeCharacters(text []byte, limit int) []byte {
	if len(text) <= limit {
		return text
	}
	end := limit
	for end > limit-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end]
}

// eachStored is the blob.Contents.Stored of a rebuild.
func (b *rebuilder) eachStored(column int, yield func(blob.StoredPiece) error) error {
	c := b.Columns[column]
	check := textCheck{records: b.records, documents: b.Documents}
	for r := b.records.take(kindStored, c.Name); r != nil; r = b.records.take(kindStored, c.Name) {
		var start uint32
		for i, end := range r.values {
			p := blob.StoredPiece{Doc: r.docs[i], Text: r.texts[start:end], Continues: r.continues && i == 0}
			if err := check.add(p); err != nil {
				return err
			}
			if err := yield(p); err != nil {
				return err
			}
			start = end
		}
	}
	if check.found != *c.Stored {
		b.records.failf("the stored text of column %q ends after %+v, and the manifest says %+v", c.Name, check.found, *c.Stored)
	}
	return cmp.Or(b.records.err, b.ctx.Err())
}

// textCheck counts the pieces of a column, and blames the line of one that is out of place.
type textCheck struct {
	records   *shardReader
	documents uint32
	found     StoredTotals
	floor     uint32 // one more than the last document
}

func (c *textCheck) add(p blob.StoredPiece) error {
	if startsCell := c.floor == 0 || p.Doc != c.floor-1; startsCell {
		c.floor = c.records.checkDocs([]uint32{p.Doc}, c.floor, c.documents)
		c.found.Cells++
		if p.Continues {
			c.records.failf("the record continues a value of document %d, and the one before ends with none", p.Doc)
		}
	}
	if !p.Continues {
		c.found.Values++
	}
	c.found.Bytes += int64(len(p.Text))
	return c.records.err
}
