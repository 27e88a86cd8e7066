package input

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// choppedReader returns its text in reads of random sizes.
type choppedReader struct {
	*strings.Reader
	random  *rand.Rand
	maxRead int
}

func chopped(text string, maxRead int) choppedReader {
	return choppedReader{strings.NewReader(text), rand.New(rand.NewPCG(uint64(len(text)), 0)), maxRead}
}

func (c choppedReader) Read(into []byte) (int, error) {
	return c.Reader.Read(into[:min(len(into), 1+c.random.IntN(c.maxRead))])
}

// The inputs are longer than the sample, so that reads end inside records.
func TestRandomRecordsSurviveAnySplitOfReads(t *testing.T) {
	pieces := []string{"word", "a longer run of words", " ", ",", ";", "\t", `"`, `\`, "\n", "é", "港", "🚢", "{", "]", "<"}
	random := rand.New(rand.NewPCG(3, 4))
	text := func() string {
		cell := "x"
		for range random.IntN(30) {
			cell += pieces[random.IntN(len(pieces))]
		}
		return cell
	}
	want := content{Columns: []string{"a", "b"}}
	var objects, table, lines strings.Builder
	var wantLines [][]string
	rows := csv.NewWriter(&table)
	rows.UseCRLF = true
	require.NoError(t, rows.Write(want.Columns))
	for range 4000 {
		a, b := text(), text()
		want.Rows = append(want.Rows, []string{a, b})
		require.NoError(t, json.NewEncoder(&objects).Encode(map[string]string{"a": a, "b": b}))
		require.NoError(t, rows.Write([]string{a, b}))
		fmt.Fprintln(&lines, a+b)
		wantLines = append(wantLines, column(strings.Split(a+b, "\n")...)...)
	}
	rows.Flush()

	check := func(format, text string, want [][]string) {
		got := mustRead(t, Options{Format: format, Stdin: chopped(text, 100)}, stdinPath)
		assert.True(t, assert.ObjectsAreEqual(want, got.Rows), format)
		assert.Empty(t, got.warnings)
	}
	check(FormatJSONL, objects.String(), want.Rows)
	check(FormatCSV, table.String(), want.Rows)
	for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
		check(FormatLines, replace(lines.String(), "\n", lineEnd), wantLines)
	}
}

// FuzzReader checks that no input causes a panic or a hang, and that the records
// do not depend on how the input arrives.
func FuzzReader(f *testing.F) {
	for i, text := range []string{cleanLines, cleanJSON, cleanCSV, "sep=;\nTitle\n\n" + separatedBy(";"), `[{"a":{"b":[1,"\ud83d"]}},7]`} {
		for _, way := range []string{"clean", "CR", "UTF-16LE", "Windows-1252", "gzip"} {
			f.Add([]byte(waysToSave[way](text)), uint8(i), uint8(i))
		}
	}
	f.Add([]byte("a\tb\n\\N\t\"x\\\"\\\ny\"\n"), uint8(3), uint8(8))
	f.Add([]byte(`{"index":{"_id":1}}{"body":["<p>x","&amp;"]}`), uint8(1), uint8(16))
	f.Add([]byte(twoRecordsBzip2), uint8(0), uint8(0))
	f.Add([]byte(xzed(twoRecords, smallWindow)), uint8(0), uint8(0))
	formats := []string{FormatAuto, FormatJSONL, FormatCSV, FormatTSV, FormatLines, FormatFiles}
	f.Fuzz(func(t *testing.T, data []byte, format, flags uint8) {
		o := Options{Format: formats[int(format)%len(formats)], SkipBad: flags&1 != 0, MaxDocumentBytes: 200, Threads: 1}
		if flags&2 != 0 {
			o.Columns = []string{"body"}
		}
		if flags&4 != 0 {
			o.ID = "id"
		}
		if flags&8 != 0 {
			o.Escapes = EscapesBackslash
		}
		o.StripHTML = flags&16 != 0
		o.Stdin = bytes.NewReader(data)
		atOnce := read(o, stdinPath)
		o.Stdin = chopped(string(data), 40)
		inPieces := read(o, stdinPath)
		require.Equal(t, atOnce.err == nil, inPieces.err == nil)
		if atOnce.err == nil {
			require.Equal(t, atOnce.content, inPieces.content)
			require.NotContains(t, atOnce.IDs, "")
		}
	})
}
