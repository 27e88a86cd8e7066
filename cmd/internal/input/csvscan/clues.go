package csvscan

import "bytes"

// Clues are what the backslashes in a table say of how it was written.
type Clues struct {
	// Null is set by a field that is \N.
	Null bool
	// Quote is set by a quote with a backslash before it, in the midst of a field in quotes.
	Quote bool
	// Bare is set by an escaped backslash, quote or delimiter in a field without quotes.
	Bare bool
	// Control is set by \n, \r or \t in such a field.
	Control bool
	// Text is set by a backslash that no escaping writer leaves there, as in C:\temp or \d+.
	Text bool
	// QuotedText is set by such a backslash in a field in quotes, where even Spark escapes it.
	QuotedText bool
}

// Observe adds the clues of the last row, before the text of its fields is taken.
func (c *Clues) Observe(s *Scanner) {
	for i := range s.Fields {
		f := &s.Fields[i]
		switch {
		case f.Quoted, len(f.Raw) > 0 && f.Raw[0] == '"' && hasEscapedQuote(f.Raw):
			c.Quote = c.Quote || hasEscapedQuote(f.Raw) || f.backslashes && bytes.HasSuffix(f.Raw, []byte(`\"`))
			c.QuotedText = c.QuotedText || startsNoEscape(f.Raw)
		case string(f.Raw) == null:
			c.Null = true
		case !c.Text: // after which the other clues count for nothing
			c.observeBare(f.Raw, s.Delimiter)
		}
	}
}

// hasEscapedQuote is false for a backslash that is text, since the quote after
// that is doubled, or ends the field.
func hasEscapedQuote(raw []byte) bool {
	for {
		i := bytes.IndexByte(raw, '\\')
		if i < 0 || i+2 >= len(raw) {
			return false
		}
		if raw[i+1] == '"' && raw[i+2] != '"' {
			return true
		}
		raw = raw[i+2:]
	}
}

// startsNoEscape reports whether the first backslash is before a letter that no writer escapes.
func startsNoEscape(raw []byte) bool {
	_, after, _ := bytes.Cut(raw, []byte{'\\'})
	return len(after) > 0 && after[0] > '9' && isWordByte(after[0]) && controlEscapes[after[0]] == 0 && after[0] != 'x'
}

func (c *Clues) observeBare(raw []byte, delimiter byte) {
	for i := 0; i+1 < len(raw); i++ {
		if raw[i] != '\\' {
			continue
		}
		switch next := raw[i+1]; {
		case next == '\\', next == '"', next == delimiter, next == '\n':
			c.Bare = true
		case followsDrive(raw[:i]):
			c.Text = true
		case next == 'n', next == 'r', next == 't':
			c.Control = true
		case controlEscapes[next] == 0 && next != '0' && next != '\'' && next != '\r':
			c.Text = true
		}
		i++
	}
}

// followsDrive reports whether text ends as a Windows path starts, with a lone letter and a colon.
func followsDrive(text []byte) bool {
	n := len(text)
	return n >= 2 && text[n-1] == ':' && 'A' <= text[n-2] && text[n-2] <= 'z' && (n == 2 || !isWordByte(text[n-3]))
}

// WithEscapes returns d for a table that is known to have escapes, and starts with
// head. The first rows tell Spark's dialect from that of the databases, whose quotes
// in a table of tabs are text.
func (d Dialect) WithEscapes(head []byte) Dialect {
	d.Escaping = EscapesEverywhere
	s := Scanner{Dialect: d}
	if d.Quoting != Unquoted {
		s.Quoting = MaybeQuoted
	}
	var clues Clues
	var quoted, bare int
	for len(head) > 0 {
		length, err := s.Scan(head, true)
		if err != nil {
			break
		}
		head = head[length:]
		clues.Observe(&s)
		for _, f := range s.Fields {
			if f.Quoted {
				quoted++
			} else if len(f.Raw) > 0 {
				bare++
			}
		}
	}
	switch {
	case d.Quoting == MaybeQuoted && !clues.Quote && quoted < bare:
		d.Quoting = Unquoted
	case quoted > 0 && !clues.Null && (!clues.Bare || clues.Text):
		d.Escaping = EscapesInQuotes
	}
	return d
}
