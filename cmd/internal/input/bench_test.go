package input

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/testtext"
)

type benchRow struct {
	Body string `json:"body" parquet:"body,snappy,plain"`
}

// benchRows returns about 30 MB of prose, in documents of about 270 bytes.
func benchRows() (rows []benchRow, textBytes int64) {
	random := rand.New(rand.NewPCG(5, 6))
	for textBytes < 30e6 {
		body := testtext.Prose(random, 100)
		rows = append(rows, benchRow{body})
		textBytes += int64(len(body))
	}
	return rows, textBytes
}

// BenchmarkRead reports megabytes of text, whatever the size of the file.
func BenchmarkRead(b *testing.B) {
	rows, textBytes := benchRows()
	var lines, objects, table, columnar bytes.Buffer
	cells := [][]string{{"body", "n"}}
	for _, row := range rows {
		lines.WriteString(row.Body + "\n")
		require.NoError(b, json.NewEncoder(&objects).Encode(row))
		cells = append(cells, []string{row.Body, "1"})
	}
	require.NoError(b, csv.NewWriter(&table).WriteAll(cells))
	require.NoError(b, parquet.Write(&columnar, rows))

	for _, file := range []struct{ name, data string }{
		{"txt", lines.String()}, {"jsonl", objects.String()}, {"csv", table.String()}, {"parquet", columnar.String()},
		{"txt.gz", gzipped(lines.String())}, {"txt.zst", zstded(lines.String())},
	} {
		path := filepath.Join(b.TempDir(), "rows."+file.name)
		require.NoError(b, os.WriteFile(path, []byte(file.data), 0o644))
		b.Run(file.name, func(b *testing.B) {
			b.SetBytes(textBytes)
			b.ReportAllocs()
			for b.Loop() {
				r, err := Open(b.Context(), []string{path}, Options{Threads: 1})
				for err == nil {
					_, err = r.Next()
				}
				require.Equal(b, io.EOF, err)
				require.Equal(b, textBytes, r.Stats().TextBytes)
				require.NoError(b, r.Close())
			}
		})
		b.Run(file.name+" in parts", func(b *testing.B) { benchmarkParts(b, path, int64(len(file.data)/4), textBytes) })
	}
}

func benchmarkParts(b *testing.B, path string, partBytes, textBytes int64) {
	o := Options{Threads: 1}
	p := must(splitAll(b.Context(), o, partBytes, path))
	b.SetBytes(textBytes)
	b.ReportAllocs()
	for b.Loop() {
		var total int64
		for _, part := range p.Parts {
			r, err := OpenPart(b.Context(), part, p.Settled, o)
			for err == nil {
				_, err = r.Next()
			}
			require.Equal(b, io.EOF, err)
			total += r.Stats().TextBytes
			require.NoError(b, r.Close())
		}
		require.Equal(b, textBytes, total)
	}
}
