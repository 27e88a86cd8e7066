package fts

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/token"
)

func TestTheLanguagesOfALaneShareOneCache(t *testing.T) {
	liveBytes := func() int64 {
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	var text []byte
	for i := range 20_000 {
		text = strconv.AppendInt(append(text, " word"...), int64(i), 10)
	}
	sink := &token.Batcher{Consume: func([]byte, []token.Span) {}}
	l := lane{tokenizers: map[analysis.Analyzer]analysis.Tokenizer{}}
	before := liveBytes()
	for _, a := range analysis.Builtin() {
		l.tokenizer(a).Tokenize(text, sink)
	}
	require.Less(t, liveBytes()-before, int64(2<<20), "a cache for each would take 7 MiB")
	runtime.KeepAlive([]any{l.tokenizers, text})
}

// BenchmarkLanguages builds the UDHR on one thread, a paragraph a document.
func BenchmarkLanguages(b *testing.B) {
	for _, c := range []struct{ analyzer, file string }{
		{"english", "eng"}, {"arabic", "arb"}, {"french", "fra"}, {"german", "deu_1996"},
		{"russian", "rus"}, {"tamil", "tam"}, {"turkish", "tur"},
	} {
		a, err := analysis.ByName(c.analyzer)
		require.NoError(b, err)
		text := testutil.ReadFile(b, filepath.Join(testutil.External(b, "udhr"), c.file+".txt"))
		b.Run("once/"+c.analyzer, func(b *testing.B) { benchmarkLines(b, a, text) })
		b.Run("repeated/"+c.analyzer, func(b *testing.B) { benchmarkLines(b, a, bytes.Repeat(text, 4<<20/len(text))) })
	}
}

// BenchmarkLanguagesOnOwnTexts builds each file such as german.txt in the folder FTSBLOB_LANGUAGES.
func BenchmarkLanguagesOnOwnTexts(b *testing.B) {
	folder := os.Getenv("FTSBLOB_LANGUAGES")
	if folder == "" {
		b.Skip("FTSBLOB_LANGUAGES is not set")
	}
	for _, a := range analysis.Builtin() {
		if text, err := os.ReadFile(filepath.Join(folder, a.Name()+".txt")); err == nil {
			b.Run(a.Name(), func(b *testing.B) { benchmarkLines(b, a, text) })
		}
	}
}

func benchmarkLines(b *testing.B, a analysis.Analyzer, text []byte) {
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		builder, err := NewBuilder(b.Context(), Options{Threads: 1})
		require.NoError(b, err)
		column, err := builder.RegisterColumn(Column{Name: "body", Analyzer: a})
		require.NoError(b, err)
		doc := uint32(0)
		for line := range bytes.Lines(text) {
			if err := builder.AddDoc(column, doc, line); err != nil {
				b.Fatal(err)
			}
			doc++
		}
		_, _, err = builder.Finish()
		require.NoError(b, err)
		require.NoError(b, builder.Close())
	}
}
