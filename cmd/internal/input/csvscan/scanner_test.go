package csvscan

import (
	"bytes"
	"encoding/csv"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var seeds = []string{
	"a,b,c\n1,,3\r\n\n\"x, y\",\"say \"\"hi\"\"\",\"two\r\nlines\"\nlast",
	"a field that is longer than a word,\"\"\n",
	"\"the \"best\" one\",5\" nail,\"Hello\" she said\n\"a 5\" nail, bent\",x\r\"open",
}

func texts(fields []Field) (row []string) {
	for i := range fields {
		row = append(row, string(fields[i].Text()))
	}
	return row
}

func FuzzScanAgainstTheStandardLibrary(f *testing.F) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		reader := csv.NewReader(strings.NewReader(text))
		reader.FieldsPerRecord = -1
		want, err := reader.ReadAll()
		if err != nil || strings.Count(text, "\r") != strings.Count(text, "\r\n") || len(text) >= MaxFields {
			t.Skip("the standard library takes neither stray quotes nor CR as a line end")
		}
		var got [][]string
		scanner := Scanner{Dialect: Dialect{Delimiter: ','}}
		for data := []byte(text); len(data) > 0; {
			length, err := scanner.Scan(data, true)
			require.NoError(t, err)
			require.Equal(t, bytes.Count(data[:length-1], []byte{'\n'})+1, scanner.Lines)
			if data[0] != '\r' && data[0] != '\n' {
				got = append(got, texts(scanner.Fields))
			}
			data = data[length:]
		}
		require.Equal(t, want, got)
	})
}

// A row that is seen in part is either incomplete, or the same as when seen whole.
func FuzzScanOfAPrefix(f *testing.F) {
	for i, seed := range seeds {
		f.Add(seed, uint8(7*i+7), uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, cut, mode uint8) {
		part := Scanner{Dialect: Dialect{Delimiter: ',', Quoting: Quoting(mode % 3), Padded: mode&4 != 0}, Width: int(mode >> 6)}
		whole := part
		partLength, partErr := part.Scan([]byte(text[:min(int(cut), len(text))]), false)
		wholeLength, wholeErr := whole.Scan([]byte(text), true)
		require.NotErrorIs(t, wholeErr, ErrIncomplete)
		if !errors.Is(partErr, ErrIncomplete) {
			require.Equal(t, wholeErr, partErr)
			require.Equal(t, wholeLength, partLength)
			require.Equal(t, texts(whole.Fields), texts(part.Fields))
		}
	})
}

func TestWidthLimit(t *testing.T) {
	scanner := Scanner{Dialect: Dialect{Delimiter: ','}}
	for commas, want := range map[int]error{MaxFields - 1: nil, MaxFields: ErrTooWide} {
		_, err := scanner.Scan(bytes.Repeat([]byte{','}, commas), true)
		assert.Equal(t, want, err)
	}
}
