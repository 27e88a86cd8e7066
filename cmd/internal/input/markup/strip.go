// Package markup recognizes HTML and its kin, and takes the text out of them.
package markup

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// MayHave reports whether text has a byte that starts a tag or an entity.
func MayHave(text []byte) bool {
	return bytes.IndexByte(text, '<') >= 0 || bytes.IndexByte(text, '&') >= 0
}

// AppendText appends what a reader of page would see: no tags, comments, scripts or
// styles, and entities as their characters. A tag that parts words becomes a space.
func AppendText(out *stream.Buffer, page []byte) error {
	w := textWriter{out: out, start: len(out.B)}
	tokens := html.NewTokenizer(bytes.NewReader(page))
	tokens.AllowCDATA(true)
	hidden := false
	for w.err == nil {
		switch kind := tokens.Next(); kind {
		case html.ErrorToken:
			if !errors.Is(tokens.Err(), io.EOF) {
				return tokens.Err()
			}
			w.write(tokens.Raw()) // a < that no > follows, as in "a<b", was no tag
			return w.err
		case html.TextToken:
			if !hidden {
				w.write(tokens.Text())
			}
		case html.StartTagToken, html.SelfClosingTagToken, html.EndTagToken:
			name, _ := tokens.TagName()
			element := atom.Lookup(name)
			hidden = kind == html.StartTagToken && (element == atom.Script || element == atom.Style)
			if kind == html.SelfClosingTagToken || holdsFallback(element) {
				tokens.NextIsNotRawText()
			}
			w.parted = w.parted || !isInline(element)
		default:
		}
	}
	return w.err
}

// textWriter puts a space between words that a tag parts.
type textWriter struct {
	out    *stream.Buffer
	start  int
	parted bool
	err    error
}

func (w *textWriter) write(text []byte) {
	if len(text) == 0 {
		return
	}
	if w.parted || len(w.out.B) == w.start {
		text = bytes.TrimLeft(text, " \t\r\n")
	}
	if len(text) == 0 {
		return
	}
	if w.err = w.out.Grow(1 + len(text)); w.err != nil {
		return
	}
	if end := len(w.out.B); w.parted && end > w.start && w.out.B[end-1] > ' ' {
		w.out.B = append(w.out.B, ' ')
	}
	w.out.B = append(w.out.B, text...)
	w.parted = false
}

// holdsFallback reports whether an element holds markup for browsers that lack a
// feature. The tokenizer would give that as text, tags and all.
func holdsFallback(element atom.Atom) bool {
	return element == atom.Noscript || element == atom.Noframes || element == atom.Noembed || element == atom.Iframe
}

// isInline reports whether an element may stand inside a word, as in <b>H</b>arbour.
func isInline(element atom.Atom) bool {
	switch element {
	case atom.A, atom.Abbr, atom.B, atom.Bdi, atom.Bdo, atom.Big, atom.Cite, atom.Code, atom.Del, atom.Dfn, atom.Em,
		atom.Font, atom.I, atom.Ins, atom.Kbd, atom.Mark, atom.Nobr, atom.S, atom.Samp, atom.Small, atom.Span,
		atom.Strike, atom.Strong, atom.Tt, atom.U, atom.Var, atom.Wbr:
		return true
	default:
		return false
	}
}
