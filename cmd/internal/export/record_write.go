package export

import (
	"encoding/base64"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
)

// fullListBytes is the size of the two lists at which a record ends. It keeps
// records well below the leeway of a 64 KiB shard.
const fullListBytes = 4 << 10

// recordWriter writes a list of any length as records that share their head. The
// first error sticks.
type recordWriter struct {
	emit func(record []byte) error
	err  error

	head         []byte
	valuesKey    string
	docs, values []byte // each item is followed by a comma
	// continues is set if the first value is the rest of the last record's last.
	continues bool
	record    []byte
}

func (w *recordWriter) start(kind, valuesKey string) {
	w.flush()
	w.head = append(w.head[:0], `{"kind":`...)
	w.head = appendString(w.head, []byte(kind))
	w.valuesKey = valuesKey
}

func (w *recordWriter) startLengths(column string) {
	w.start(kindLengths, "length")
	w.head = appendString(appendKey(w.head, "column"), []byte(column))
}

func (w *recordWriter) startPostings(column string, term []byte, docFreq uint32) {
	w.start(kindPostings, "tf")
	w.nameTerm(column, term)
	w.head = appendNumber(appendKey(w.head, "df"), docFreq)
}

func (w *recordWriter) startPositions(column string, term []byte) {
	w.start(kindPositions, "position")
	w.nameTerm(column, term)
}

func (w *recordWriter) nameTerm(column string, term []byte) {
	w.head = appendString(appendKey(w.head, "column"), []byte(column))
	if utf8.Valid(term) {
		w.head = appendString(appendKey(w.head, "term"), term)
	} else {
		w.head = appendBase64(appendKey(w.head, "term_base64"), term)
	}
}

// addNumber adds a document with its length, its term frequency or a position.
func (w *recordWriter) addNumber(doc, value uint32) {
	w.values = appendNumber(w.values, value)
	w.endItem(doc)
}

func (w *recordWriter) addID(doc uint32, id []byte) {
	key := "id"
	appendID := appendString
	if !utf8.Valid(id) {
		key = "id_base64"
		appendID = appendBase64
	}
	if key != w.valuesKey {
		w.start(kindIDs, key)
	}
	w.values = appendID(w.values, id)
	w.endItem(doc)
}

func (w *recordWriter) endItem(doc uint32) {
	w.docs = append(appendNumber(w.docs, doc), ',')
	w.values = append(w.values, ',')
	if len(w.docs)+len(w.values) >= fullListBytes {
		w.flush()
	}
}

func (w *recordWriter) flush() {
	if len(w.docs) > 0 && w.err == nil {
		w.record = append(w.record[:0], w.head...)
		if w.continues {
			w.record = append(appendKey(w.record, "continues"), "true"...)
		}
		w.record = appendList(w.record, "doc", w.docs)
		w.record = appendList(w.record, w.valuesKey, w.values)
		w.record = append(w.record, "}\n"...)
		w.err = w.emit(w.record)
	}
	w.docs = w.docs[:0]
	w.values = w.values[:0]
	w.continues = false
}

func appendKey(dst []byte, key string) []byte {
	dst = append(dst, `,"`...)
	dst = append(dst, key...)
	return append(dst, `":`...)
}

func appendList(dst []byte, key string, items []byte) []byte {
	dst = appendKey(dst, key)
	dst = append(dst, '[')
	dst = append(dst, items...)
	dst[len(dst)-1] = ']' // in the place of the last comma
	return dst
}

func appendNumber(dst []byte, n uint32) []byte { return strconv.AppendUint(dst, uint64(n), 10) }

// appendString takes valid UTF-8.
func appendString(dst, text []byte) []byte {
	if slices.ContainsFunc(text, func(b byte) bool { return b < ' ' || b > '~' || b == '"' || b == '\\' }) {
		quoted, _ := cli.Text(text).MarshalJSON() // which never fails
		return append(dst, quoted...)
	}
	dst = append(dst, '"')
	dst = append(dst, text...)
	return append(dst, '"')
}

func appendBase64(dst, text []byte) []byte {
	dst = append(dst, '"')
	dst = base64.StdEncoding.AppendEncode(dst, text)
	return append(dst, '"')
}
