package columnar

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/cpu"
)

func anyMemory(int) bool { return true }

func checkCut(t *testing.T, text string) {
	t.Helper()
	var data []byte
	offsets := []int32{0}
	for line := range strings.Lines(text) {
		data = append(data, strings.TrimSuffix(line[:len(line)-1], "\r")...)
		offsets = append(offsets, int32(len(data)))
	}
	best := cpu.Best
	defer func() { cpu.Best = best }()
	for _, cpu.Best = range cpu.Levels() {
		const fence = "\r<fence>\r"
		fenced := []byte(fence + text + fence)
		var b Batch
		require.True(t, b.CutLines(fenced[len(fence):][:len(text)], anyMemory))
		got := b.Columns[0].Values()
		require.Equal(t, string(data), string(got.Data), cpu.Best)
		require.Equal(t, offsets, got.Offsets, cpu.Best)
		require.Equal(t, len(offsets)-1, b.Records)
		require.Equal(t, fence+fence, string(fenced[:len(fence)])+string(fenced[len(fence)+len(text):]))
	}
}

func TestCutLinesWithEachKernel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		lineLength := 1 << random.IntN(8)
		text := make([]byte, random.IntN(200*lineLength+3000))
		for i := range text {
			text[i] = "\r\rabcdef\xff\x8a"[random.IntN(10)]
			if random.IntN(lineLength) == 0 {
				text[i] = '\n'
			}
		}
		checkCut(t, string(text)+"\n")
	}
}

func TestCutLinesAsksForItsMemory(t *testing.T) {
	var b Batch
	require.False(t, b.CutLines([]byte(strings.Repeat("\n", 100_000)), func(bytes int) bool { return bytes <= 50_000 }))
}

func FuzzCutLines(f *testing.F) {
	f.Add(strings.Repeat("a\r\n\r\r\nword\n\n", 30))
	f.Fuzz(func(t *testing.T, text string) { checkCut(t, strings.Repeat("\n", strideBytes)+text+"\n") })
}

func BenchmarkCutLines(b *testing.B) {
	best := cpu.Best
	defer func() { cpu.Best = best }()
	for name, line := range map[string]string{"word": "harbours\n", "sentence": strings.Repeat("harbours ", 11) + "\n"} {
		text := strings.Repeat(line, 128<<10/len(line))
		buffer := make([]byte, len(text))
		for _, cpu.Best = range cpu.Levels() {
			b.Run(name+"/"+cpu.Best.String(), func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				var batch Batch
				for b.Loop() {
					copy(buffer, text)
					batch.CutLines(buffer, anyMemory)
				}
			})
		}
	}
}
