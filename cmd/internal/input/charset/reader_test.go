package charset

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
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
