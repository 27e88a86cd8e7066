package jsonscan

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/stretchr/testify/require"
	"github.com/valyala/fastjson"

	"github.com/ftsblob/ftsblob/cmd/internal/input/testtext"
)

type object = map[string]any

// BenchmarkScan has each scanner read JSON Lines from memory, and take the text of
// every string. Only jsonscan also works out which field a string belongs to.
func BenchmarkScan(b *testing.B) {
	for _, shape := range []struct {
		name   string
		record func(*rand.Rand) object
	}{
		{"short", func(r *rand.Rand) object { return object{"id": r.IntN(1e6), "body": testtext.Prose(r, 100)} }},
		{"long", func(r *rand.Rand) object {
			return object{"title": testtext.Prose(r, 8), "body": testtext.Paragraphs(r, 30)}
		}},
		{"nested", nestedRecord},
	} {
		lines := makeLines(b, shape.record)
		textBytes, err := readWithScanner(lines)
		require.NoError(b, err)
		for _, scanner := range []struct {
			name string
			read func(lines []byte) (textBytes int, err error)
		}{
			{"jsonscan", readWithScanner},
			{"fastjson", func(lines []byte) (int, error) { return readWithFastJSON(lines, true) }},
			{"fastjson-unchecked", func(lines []byte) (int, error) { return readWithFastJSON(lines, false) }},
			{"jsontext", readWithJSONText},
		} {
			b.Run(shape.name+"/"+scanner.name, func(b *testing.B) {
				b.SetBytes(int64(len(lines)))
				b.ReportAllocs()
				for b.Loop() {
					found, err := scanner.read(lines)
					require.NoError(b, err)
					require.Equal(b, textBytes, found)
				}
			})
		}
	}
}

// nestedRecord is like a line of a log: many small values.
func nestedRecord(random *rand.Rand) object {
	word := func() string { return testtext.Word(random) }
	return object{
		"time":    random.Int64N(1e12),
		"level":   word(),
		"message": testtext.Prose(random, 12),
		"tags":    []string{word(), word(), word()},
		"request": object{"method": word(), "path": word(), "status": random.IntN(600), "seconds": random.Float32()},
		"user":    object{"name": word(), "known": true, "group": nil},
	}
}

func makeLines(b *testing.B, nextRecord func(*rand.Rand) object) []byte {
	const totalBytes = 8 << 20
	random := rand.New(rand.NewPCG(1, 2))
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	for out.Len() < totalBytes {
		require.NoError(b, encoder.Encode(nextRecord(random)))
	}
	return out.Bytes()
}

func readWithScanner(lines []byte) (textBytes int, err error) {
	var text []byte
	scanner := Scanner{Visit: func(_ *Field, v Value) {
		switch v.Kind {
		case String:
			textBytes += len(v.Raw)
		case EscapedString:
			text = v.AppendText(text[:0])
			textBytes += len(text)
		}
	}}
	for len(lines) > 0 {
		length, err := scanner.Scan(lines)
		if err != nil {
			return 0, err
		}
		lines = lines[length+len("\n"):]
	}
	return textBytes, nil
}

// readWithFastJSON needs a pass of its own to check the syntax, since the parser
// lets wrong numbers, escapes and control bytes through.
func readWithFastJSON(lines []byte, check bool) (textBytes int, err error) {
	var visit func(key []byte, v *fastjson.Value)
	visit = func(_ []byte, v *fastjson.Value) {
		switch v.Type() {
		case fastjson.TypeObject:
			v.GetObject().Visit(visit)
		case fastjson.TypeArray:
			for _, element := range v.GetArray() {
				visit(nil, element)
			}
		case fastjson.TypeString:
			textBytes += len(v.GetStringBytes())
		}
	}
	var parser fastjson.Parser
	for line := range bytes.Lines(lines) {
		if check {
			if err := fastjson.ValidateBytes(line); err != nil {
				return 0, err
			}
		}
		record, err := parser.ParseBytes(line)
		if err != nil {
			return 0, err
		}
		visit(nil, record)
	}
	return textBytes, nil
}

// readWithJSONText turns off the checks that jsonscan does not make.
func readWithJSONText(lines []byte) (textBytes int, err error) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(lines), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	var text []byte
	for err == nil {
		if decoder.PeekKind() != '"' {
			_, err = decoder.ReadToken()
			continue
		}
		var quoted jsontext.Value
		quoted, err = decoder.ReadValue()
		inside, count := decoder.StackIndex(decoder.StackDepth())
		switch isKey := inside == '{' && count%2 == 1; {
		case err != nil, isKey:
		case bytes.IndexByte(quoted, '\\') < 0:
			textBytes += len(quoted) - len(`""`)
		default:
			text, err = jsontext.AppendUnquote(text[:0], quoted)
			textBytes += len(text)
		}
	}
	if errors.Is(err, io.EOF) {
		return textBytes, nil
	}
	return 0, err
}
