package cli

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTextStaysText(t *testing.T) {
	for _, c := range []struct{ raw, escaped, json string }{
		{"東京 <é>", "東京 <é>", `"東京 <é>"`},
		{"a\tb\n\x1b[31m\x7f", `a\x09b\x0a\x1b[31m\x7f`, `"a\u0009b\u000a\u001b[31m\u007f"`},
		{`\x41"`, `\\x41"`, `"\\x41\""`},
		{"\xff\u009b\u202e\ufffd", `\xff\u009b\u202e` + "\ufffd", `"\udcff\u009b\u202e` + "\ufffd" + `"`},
	} {
		assert.Equal(t, c.escaped, Escape(c.raw))
		assert.Equal(t, c.raw, Unescape(c.escaped))
		var out strings.Builder
		require.NoError(t, JSON(&out, Text(c.raw)))
		assert.Equal(t, c.json+"\n", out.String())
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]Size{"1": 1, "64KiB": 64 << 10, "64kb": 64_000, "1.5 GiB": 3 << 29} {
		var got Size
		require.NoError(t, got.Set(text))
		assert.Equal(t, want, got)
	}
	for _, text := range []string{"", "0", "-1", "lots", "1,5MB", "99EiB"} {
		assert.Error(t, new(Size).Set(text), text)
	}
}

func TestProgressLine(t *testing.T) {
	assert.Equal(t, "add   [=====               ]  25%  50 MB  25 MB/s  6s left", progressLine("add", 50e6, 200e6, 2*time.Second, Bytes))
	assert.Equal(t, "add    50 MB  25 MB/s", progressLine("add", 50e6, 0, 2*time.Second, Bytes))
	assert.Equal(t, "sync ", progressLine("sync", 0, 0, time.Second, nil))
}
