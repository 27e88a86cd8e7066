package markup

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

func textOf(t *testing.T, page string) string {
	var out stream.Buffer
	defer out.Reset()
	require.NoError(t, AppendText(&out, []byte(page)))
	return string(out.B)
}

var texts = map[string]string{
	"<td>one</td><td>two</td>three<br>four":     "one two three four",
	"<b>H</b>ar<wbr>bour":                       "Harbour",
	"a<!-- <p>no</p> -->b":                      "ab",
	`<SCRIPT>if (a<b) x="<p>"</SCRIPT>shown`:    "shown",
	`<script src="a.js"/>shown`:                 "shown",
	`<a title="x > y" href=z>link</a>`:          "link",
	"<noscript><p>plain</p></noscript>":         "plain",
	"&lt;p&gt; &#x6e2f; &eacute AT&T &amp;amp;": "<p> 港 é AT&T &amp;",
	"<text><![CDATA[kept]]></text>":             "kept",
	"1 < 2 and a<b":                             "1 < 2 and a<b",
}

func TestAppendText(t *testing.T) {
	for page, want := range texts {
		assert.Equal(t, want, textOf(t, page), page)
	}
}

func FuzzAppendText(f *testing.F) {
	for page := range texts {
		f.Add(page)
	}
	f.Fuzz(func(t *testing.T, page string) {
		const mostGrowth = 3 // a zero byte becomes U+FFFD
		require.LessOrEqual(t, len(textOf(t, page)), mostGrowth*len(page))
		if Starts([]byte(page)) {
			require.True(t, Holds("", []byte(page)))
		}
	})
}
