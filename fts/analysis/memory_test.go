package analysis

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ftsblob/ftsblob/internal/token"
)

func discard() *token.Batcher { return &token.Batcher{Consume: func([]byte, []token.Span) {}} }

func liveBytes() int64 {
	runtime.GC()
	runtime.GC() // the second empties pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestATokenizerStaysSmall(t *testing.T) {
	text := []byte(inventedWords(30_000))
	for _, piece := range []string{"東", "\u0301", "\u0e48\u0e38", "й", "x", "ﷺ"} {
		text = append(text, " ж"+strings.Repeat(piece, 600_000/len(piece))...)
	}
	for _, a := range Builtin() {
		a.NewTokenizer() // the first of a language makes tables that all share
		sink := discard()
		before := liveBytes()
		tokenizer := a.NewTokenizer()
		assert.Less(t, liveBytes()-before, int64(16<<10), "a new %s", a.Name())
		tokenizer.Tokenize(text, sink)
		assert.Less(t, liveBytes()-before, int64(512<<10), "a used %s", a.Name())
		runtime.KeepAlive([]any{tokenizer, sink, text})
	}
}

func TestAWarmTokenizerDoesNotAllocate(t *testing.T) {
	text := []byte("The dogs were happily running. " + strings.Repeat("И\u0306", 3000))
	for _, e := range examples {
		text = append(text, " "+e.text...)
	}
	for _, a := range Builtin() {
		tokenizer := a.NewTokenizer()
		sink := discard()
		tokenize := func() { tokenizer.Tokenize(text, sink) }
		for range 100 {
			tokenize()
		}
		assert.Zero(t, testing.AllocsPerRun(10, tokenize), a.Name())
	}
}

func BenchmarkNewTokenizer(b *testing.B) {
	query := []byte("harbour lights café")
	sink := discard()
	for _, a := range Builtin() {
		b.Run(a.Name(), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				a.NewTokenizer().Tokenize(query, sink)
			}
		})
	}
}
