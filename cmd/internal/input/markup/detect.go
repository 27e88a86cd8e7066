package markup

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	firstTag    = regexp.MustCompile(`^\s*<([A-Za-z][\w:.-]*)(\s[^<>]*)?>`)
	declaration = regexp.MustCompile(`^(?i)\s*(<\?xml\s|<!doctype\s|<!--)`)
	pageStart   = regexp.MustCompile(`^(?i)\s*(<\?xml\s[^>]*>\s*)?(<!--(?s:.*?)-->\s*)*<(!doctype\s+html|html)[\s>]`)
	anyTag      = regexp.MustCompile(`(?i)</(a|b|i|p|em|strong|span|div|li|td|h[1-6]|title|body)>|<br ?/?>`)
	charsetName = regexp.MustCompile(`(?i)<(?:meta\s[^>]*charset|\?xml\s[^>]*encoding)\s*=\s*["']?([\w-]+)`)
)

// startBytes is as far as a browser looks for a page's encoding.
const startBytes = 1024

func start(text []byte) []byte { return text[:min(len(text), startBytes)] }

func opensTag(text []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(start(text)), []byte{'<'})
}

// Starts reports whether text starts as HTML, XML or SGML. Its first tag must be
// closed somewhere, which a line of chat such as "<ann> hello" is not.
func Starts(text []byte) bool {
	if !opensTag(text) {
		return false
	}
	tag := firstTag.FindSubmatch(start(text))
	return declaration.Match(start(text)) || pageStart.Match(start(text)) || tag != nil && closes(text, tag[1])
}

func closes(text, name []byte) bool { return bytes.Contains(text, []byte("</"+string(name)+">")) }

// FitsFirstLine reports whether the element that starts text ends on the same line.
func FitsFirstLine(text []byte) bool {
	line, _, _ := bytes.Cut(bytes.TrimSpace(text), []byte{'\n'})
	tag := firstTag.FindSubmatch(start(line))
	return tag != nil && closes(line, tag[1])
}

// IsPage reports whether a file is HTML, by its name or its start.
func IsPage(name string, text []byte) bool {
	return slices.Contains([]string{".html", ".htm", ".xhtml", ".shtml"}, strings.ToLower(filepath.Ext(name))) ||
		opensTag(text) && pageStart.Match(start(text))
}

// IsFragment reports whether text is HTML from its start on, as the body of a post may be.
func IsFragment(text []byte) bool { return Starts(text) && anyTag.Match(text) }

// Holds reports whether a file has markup to strip. In others, such as source
// code, a < starts no tag.
func Holds(name string, text []byte) bool {
	return IsPage(name, text) || Starts(text) || bytes.IndexByte(text, '<') >= 0 && anyTag.Match(text)
}

// Encoding returns the name of the encoding that a page declares, or "".
func Encoding(head []byte) string {
	if match := charsetName.FindSubmatch(start(head)); match != nil {
		return string(match[1])
	}
	return ""
}
