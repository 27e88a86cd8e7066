package signature

import "regexp"

// textKinds are text, but hold records that span lines.
var textKinds = []struct {
	pattern *regexp.Regexp
	kind    *Kind
}{
	{regexp.MustCompile(`^WARC/[01]\.\d+\r?\nWARC-`), &Kind{"a WARC file", "convert its records to JSON Lines, as with warcio", Records}},
	{regexp.MustCompile(`^From \S+ +(Mon|Tue|Wed|Thu|Fri|Sat|Sun) .*\n[\w-]+: `), &Kind{"a mailbox", "split it into a folder of messages, as with formail", Records}},
	{regexp.MustCompile(`^(--\r?\n-- PostgreSQL database|-- (MySQL|MariaDB) dump|/\*M!999999)`), &Kind{"a dump of SQL", "export a table as CSV", Records}},
	{regexp.MustCompile(`^\s*(<DOC>\s*<DOCNO>|<doc id="\d+" )`), &Kind{"markup with many documents, as TREC and WikiExtractor write it", "convert its records to JSON Lines", Records}},
	{regexp.MustCompile(`^\{\\rtf1`), &Kind{"an RTF document", "save it as text", Records}},
}

// OfText returns the kind of a text whose lines are not its records, or nil.
func OfText(head []byte) *Kind {
	for _, t := range textKinds {
		if t.pattern.Match(head[:min(len(head), HeadBytes)]) {
			return t.kind
		}
	}
	return nil
}
