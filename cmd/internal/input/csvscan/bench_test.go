package csvscan

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/cmd/internal/input/testtext"
)

// BenchmarkScan has each scanner read a table from an io.Reader, and take the text
// of every field.
func BenchmarkScan(b *testing.B) {
	for _, shape := range []struct {
		name string
		row  func(*rand.Rand) []string
	}{
		{"short", func(r *rand.Rand) []string { return []string{strconv.Itoa(r.IntN(1e6)), testtext.Prose(r, 100)} }},
		{"long", func(r *rand.Rand) []string { return []string{testtext.Prose(r, 8), testtext.Paragraphs(r, 30)} }},
		{"wide", wideRow},
	} {
		table, textBytes := makeTable(b, shape.row)
		for _, scanner := range []struct {
			name string
			read func(io.Reader) (textBytes int, err error)
		}{
			{"csvscan", readWithScanner},
			{"encoding-csv", readWithStandardLibrary},
		} {
			b.Run(shape.name+"/"+scanner.name, func(b *testing.B) {
				b.SetBytes(int64(len(table)))
				b.ReportAllocs()
				for b.Loop() {
					found, err := scanner.read(bytes.NewReader(table))
					require.ErrorIs(b, err, io.EOF)
					require.Equal(b, textBytes, found)
				}
			})
		}
	}
}

func wideRow(random *rand.Rand) (row []string) {
	for range 10 {
		row = append(row, testtext.Word(random), strconv.Itoa(random.IntN(1e5)))
	}
	return row
}

func makeTable(b *testing.B, nextRow func(*rand.Rand) []string) (table []byte, textBytes int) {
	const tableBytes = 8 << 20
	random := rand.New(rand.NewPCG(1, 2))
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for out.Len() < tableBytes {
		row := nextRow(random)
		require.NoError(b, w.Write(row))
		for _, field := range row {
			textBytes += len(field)
		}
	}
	w.Flush()
	return out.Bytes(), textBytes
}

// bufferBytes gives the library reads as large as those of a stream.Window.
const bufferBytes = 128 << 10

func readWithScanner(source io.Reader) (textBytes int, err error) {
	var window stream.Window
	window.Reset(source, bufferBytes)
	defer window.Reset(nil, 0)
	scanner := Scanner{Dialect: Dialect{Delimiter: ','}}
	for len(window.Bytes()) > 0 || !window.AtEOF() {
		length, err := scanner.Scan(window.Bytes(), window.AtEOF())
		if errors.Is(err, ErrIncomplete) {
			if err := window.More(); err != nil {
				return 0, err
			}
			continue
		}
		if err != nil {
			return 0, err
		}
		for i := range scanner.Fields {
			textBytes += len(scanner.Fields[i].Text())
		}
		window.Discard(length)
	}
	return textBytes, io.EOF
}

func readWithStandardLibrary(source io.Reader) (textBytes int, err error) {
	r := csv.NewReader(bufio.NewReaderSize(source, bufferBytes))
	r.ReuseRecord = true
	for {
		row, err := r.Read()
		if err != nil {
			return textBytes, err
		}
		for _, field := range row {
			textBytes += len(field)
		}
	}
}
