package jsonscan

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// leaves lists the values of the next JSON value as path=text, by the standard library.
func leaves(t *testing.T, d *json.Decoder, path []string) (found []string) {
	token, err := d.Token()
	require.NoError(t, err)
	var text string
	switch token := token.(type) {
	case nil:
		return nil
	case json.Delim:
		for d.More() {
			inner := path
			if token == '{' {
				key, _ := d.Token()
				inner = append(inner, key.(string))
			}
			found = append(found, leaves(t, d, inner)...)
		}
		_, err = d.Token()
		require.NoError(t, err)
		return found
	case bool:
		text = strconv.FormatBool(token)
	case json.Number:
		text = token.String()
	case string:
		text = token
	}
	return []string{strings.Join(path, ".") + "=" + text}
}

func FuzzScanAgainstTheStandardLibrary(f *testing.F) {
	for _, seed := range []string{
		`{"a":"plain text that is longer than a word","b":[1,-0.5e+3,true,false,null,{}],"c":{"d":{"":[]}}}`,
		`{"\u00e9\n":"\ud83d\udea2\ud83d\u0041\"\\\/\b\f\r\t é"}`,
		"{ \"a\" :\r\n[ [ ] , \"x\" ] }", `{"a":01}`, `{"a":"\x"}`, `{"a":1,}`, "{\"a\":\"\t\"}", `[1]`, `12`, `-`, ``,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if bytes.Contains(data, []byte("NaN")) || bytes.Contains(data, []byte("Infinity")) || len(data) > MaxDepth {
			t.Skip("the two differ here on purpose")
		}
		data = append(bytes.Clone(bytes.TrimLeft(data, " \t\r\n")), ' ')
		var got []string
		scanner := Scanner{Visit: func(field *Field, value Value) {
			if value.Kind != Empty {
				got = append(got, field.Path+"="+string(value.AppendText(value.Raw[:0])))
			}
		}}
		length, err := scanner.Scan(bytes.Clone(data))
		require.Equal(t, json.Valid(data), err == nil && len(bytes.Trim(data[length:], " \t\r\n")) == 0)
		if err != nil {
			return
		}
		_, err = new(Scanner).Scan(data[:length/2])
		require.ErrorIs(t, err, ErrIncomplete)
		if data[0] == '{' && utf8.Valid(data) {
			decoder := json.NewDecoder(bytes.NewReader(data))
			decoder.UseNumber()
			require.Equal(t, leaves(t, decoder, nil), got)
		}
	})
}

func TestDepthLimit(t *testing.T) {
	for depth, want := range map[int]error{MaxDepth: nil, MaxDepth + 1: ErrTooDeep} {
		_, err := new(Scanner).Scan([]byte(strings.Repeat("[", depth) + strings.Repeat("]", depth)))
		assert.Equal(t, want, err)
	}
}

func TestExpectedFieldsOutliveAFullTree(t *testing.T) {
	var paths []string
	scanner := Scanner{Visit: func(field *Field, _ Value) { paths = append(paths, field.Path) }}
	scanner.Expect([]string{"a", "b"})
	for i := range MaxFields {
		_, err := scanner.Scan([]byte(`{"` + strconv.Itoa(i) + `":1}`))
		require.NoError(t, err)
	}
	_, err := scanner.Scan([]byte(`{"a":{"b":1,"untracked":{"b":2}}}`))
	require.NoError(t, err)
	assert.True(t, scanner.Overflowed())
	assert.Equal(t, []string{"a.b", "a.*"}, paths[MaxFields:])
}
