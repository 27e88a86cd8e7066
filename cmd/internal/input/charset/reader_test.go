package charset

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/internal/cpu"
)

// decode returns the text, and the line of the first complaint or 0.
func decode(t *testing.T, source io.Reader) (text []byte, complaint int64) {
	var raw stream.Peeker
	raw.Reset(source)
	r := NewReader(&raw, nil, func(line int64, _ string) { complaint = line })
	var out bytes.Buffer
	_, err := io.CopyBuffer(struct{ io.Writer }{&out}, r, make([]byte, 5))
	require.NoError(t, err)
	if unknown, ok := r.Unknown().(*UnknownError); ok { //nolint:errorlint // never wrapped
		complaint = unknown.Line
	}
	return out.Bytes(), complaint
}

// UTF-8 passes unchanged and in silence; other unmarked text never in silence.
func FuzzReader(f *testing.F) {
	for _, seed := range []string{"", "café 港 🚢\n", "a\ncaf\xe9 \xc3\xa9\xe9", "é\n\n\xf0\x9f", "\xef\xee\xf0\xf2", "\xff\xfea\x00", "a\x00b\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, complaint := decode(t, bytes.NewReader(data))
		again, _ := decode(t, iotest.OneByteReader(bytes.NewReader(data)))
		require.Equal(t, string(text), string(again))
		if !Evident(data) {
			require.Equal(t, utf8.Valid(data), complaint == 0)
			require.True(t, complaint > 0 || bytes.Equal(data, text))
		}
	})
}

func TestClassifyWithEachKernel(t *testing.T) {
	best := cpu.Best
	defer func() { cpu.Best = best }()
	ascii := strings.Repeat("a", 300)
	for _, cpu.Best = range cpu.Levels() {
		for i := range len(ascii) + 1 {
			for insert, want := range map[string]Class{"": ASCII, "\u6e2f": UTF8, "\xe6\xb8": AnyBytes, "\x80": AnyBytes} {
				text := ascii[:i] + insert + ascii[i:]
				assert.Equal(t, want, Classify([]byte(text)), "%q at %d", insert, i)
				// Here the insert comes to lie across the end of a piece.
				text = "\u00e9" + strings.Repeat("a", 3900) + text
				assert.Equal(t, max(want, UTF8), Classify([]byte(text)), "%q at %d", insert, i)
			}
		}
	}
}

func BenchmarkClassify(b *testing.B) {
	best := cpu.Best
	defer func() { cpu.Best = best }()
	text := []byte(strings.Repeat("harbour\n", 16<<10))
	for _, cpu.Best = range cpu.Levels() {
		b.Run(cpu.Best.String(), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				Classify(text)
			}
		})
	}
}
