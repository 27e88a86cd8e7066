package ingest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
)

// A later release must resume what this one began, so the note and the digest are fixed.
func TestTheReleasedLedger(t *testing.T) {
	const note = `{"ftsblob_add":1,"columns":["title","body"],"id":"id","has_ids":true,` +
		`"inputs":{"/in.csv":{"records":2,"digest":"9811778830065667291","whole":true,"flags":"--delimiter bar --skip-bad"}}}`
	o := input.Options{Columns: []string{"title", "body"}, ID: "id", Format: input.FormatAuto, Delimiter: "bar", SkipBad: true}
	var d digester
	digest := hashPair(0, d.of(&input.Record{ID: []byte("a"), Cells: [][]byte{[]byte("harbour"), []byte("lights")}}, o.Columns))
	digest = hashPair(digest, d.of(&input.Record{ID: []byte("b")}, o.Columns))
	want := newLedger(o, true)
	want.Inputs["/in.csv"] = &Mark{Records: 2, Digest: digest, Whole: true, Flags: readingFlags(o)}

	assert.Equal(t, note, string(want.encode()))
	got, err := ReadLedger([]byte(note))
	require.NoError(t, err)
	assert.Equal(t, want, got)

	_, err = ReadLedger([]byte(`{"ftsblob_add":3,"inputs":[]}`))
	assert.ErrorIs(t, err, blob.ErrUnsupported)
	for _, rest := range []string{``, `,"inputs":{"/a":null}`, `,"inputs":{"/a":{"files":"AAAA"}}`} {
		_, err = ReadLedger([]byte(`{"ftsblob_add":1` + rest + `}`))
		assert.ErrorContains(t, err, "malformed")
	}
}

func TestADigestGoesByTheNamesOfColumns(t *testing.T) {
	digest := func(columns []string, cells ...string) uint64 {
		var r input.Record
		for _, text := range cells {
			r.Cells = append(r.Cells, []byte(text))
		}
		return new(digester).of(&r, columns)
	}
	want := digest([]string{"a", "b"}, "one", "two")
	assert.Equal(t, want, digest([]string{"c", "b", "a"}, "", "two", "one"))
	assert.NotEqual(t, want, digest([]string{"a", "b"}, "two", "one"))
}
