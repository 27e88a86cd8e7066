package input

import (
	"bytes"
	"fmt"
)

const escapesAdvice = "--escapes backslash reads the tables of PostgreSQL, MySQL and Spark, and --escapes none keeps backslashes as text"

// hasBackslash is for the row just consumed. It searches the window and not each
// row, so that a table without any pays next to nothing.
func (p *tableParser) hasBackslash(row []byte) bool {
	if len(row) <= p.plainBytes {
		p.plainBytes -= len(row)
		return false
	}
	rest := p.window.Bytes()
	p.plainBytes = bytes.IndexByte(rest, '\\')
	if p.plainBytes < 0 {
		p.plainBytes = len(rest)
	}
	return bytes.IndexByte(row, '\\') >= 0
}

// observeEscapes warns at once of what only a writer of escapes leaves.
func (p *tableParser) observeEscapes(row []byte) {
	endsInBackslash := bytes.HasSuffix(bytes.TrimRight(row, "\r\n"), []byte{'\\'})
	clues := *p.clues
	clues.Observe(&p.scanner)
	if clues == *p.clues && !endsInBackslash || p.learn() != nil {
		return
	}
	if endsInBackslash {
		p.afterEscapedEnd = p.line
	}
	*p.clues = clues
	switch {
	case p.clues.Null, p.clues.Quote:
		p.warn(escapesGuess, p.at, `this row has \N or \", which is read as text; `+escapesAdvice)
		p.clues = nil
	case p.clues.QuotedText:
		p.clues = nil
	}
}

// warnOfControlEscapes waits for the table's end, since any row may show that its
// backslashes are text.
func (p *tableParser) warnOfControlEscapes() {
	clues := p.clues
	p.clues = nil
	if clues == nil || !clues.Control || clues.Text {
		return
	}
	// Writers of commas and semicolons mostly quote, so there it takes a second clue.
	if mostlyQuoted := p.scanner.Delimiter == ',' || p.scanner.Delimiter == ';'; clues.Bare || !mostlyQuoted {
		p.warn(escapesGuess, position{name: p.at.name}, `this table has \n or \t, which is read as text; `+escapesAdvice)
	}
}

// blameEscapes adds to the error of a row that a backslash may be its cause.
func (p *tableParser) blameEscapes(err error, raw []byte) error {
	suspect := p.at.line == p.afterEscapedEnd
	for _, escaped := range []byte{'"', p.scanner.Delimiter, '\n', '\r'} {
		suspect = suspect || bytes.Contains(raw, []byte{'\\', escaped})
	}
	if suspect && p.options.Escapes == "" {
		return fmt.Errorf("%w; or it has backslash escapes, which --escapes backslash reads", err)
	}
	return err
}
