package corpus

import (
	"archive/tar"
	"bytes"
	"io"
	"math"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestGeneratorsRepeatTheirShape(t *testing.T) {
	const cell = `"term\d{5}( term\d{5}){3}"`
	const vector = `\{"id":"d\d","contents":"","vector":\{("[#a-z]+":[1-9]\d*,?){120}\}\}`
	const uuid = `[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}`
	for line, write := range map[string]func(io.Writer) error{
		`doc\d{7}( term0\d{4}){200}`:       func(w io.Writer) error { return Zipf(w, 3) },
		`request served( [0-9a-f]{16}){5}`: func(w io.Writer) error { return Logs(w, 3) },
		`x( [a-h])?( x( [a-h])?){999}`:     func(w io.Writer) error { return OneTerm(w, 3) },
		uuid:                               func(w io.Writer) error { return UUIDs(w, 3) },
		`\d{16}`:                           func(w io.Writer) error { return DecimalIDs(w, 3) },
		`[0-9A-HJKMNP-TV-Z]{26}`:           func(w io.Writer) error { return Base32IDs(w, 3) },
		vector:                             func(w io.Writer) error { return Vectors(w, 3) },
		`word\d{5}`:                        func(w io.Writer) error { return OneWord(w, 3) },
		`\{"c000":` + cell + `,"c001":` + cell + `}`: func(w io.Writer) error { return Columns(w, 3, 2) },
	} {
		text := written(t, write)
		if !regexp.MustCompile(`^(`+line+`\n)+$`).MatchString(text) || strings.Count(text, "\n") != 3 {
			t.Errorf("%q is not three lines of %s", text, line)
		}
		if text != written(t, write) {
			t.Errorf("%s: two runs differ", line)
		}
	}
}

func TestOneDocumentIsZipfOnOneLine(t *testing.T) {
	const parts = 600 // more than one buffer of text
	lines := written(t, func(w io.Writer) error { return Zipf(w, parts) })
	got := written(t, func(w io.Writer) error { return OneDocument(w, parts) })
	if got != strings.ReplaceAll(lines, "\n", " ")+"\n" {
		t.Errorf("got %d other bytes, on %d lines", len(got), strings.Count(got, "\n"))
	}
}

func TestZipfHasExponentOne(t *testing.T) {
	text := written(t, func(w io.Writer) error { return Zipf(w, 5000) })
	ratio := float64(strings.Count(text, "term00000")) / float64(strings.Count(text, "term00009"))
	if math.Abs(ratio-10) > 0.5 {
		t.Errorf("the first word is %.1f times as common as the tenth, want 10", ratio)
	}
}

func TestEntriesStartAtTheMargin(t *testing.T) {
	got := written(t, func(w io.Writer) error {
		return writeEntries(w, []byte("\n\nAft\n   at the\n\n   stern\nBow  \xe2\x82 \xff\xff\n"))
	})
	if want := "Aft at the stern\nBow \ufffd \ufffd\ufffd\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEachRegularFileIsALine(t *testing.T) {
	var archive bytes.Buffer
	files := tar.NewWriter(&archive)
	if err := files.AddFS(fstest.MapFS{"a/b": {Data: []byte("x\r\ny")}, "a/empty": {}}); err != nil {
		t.Fatal(err)
	}
	if got := written(t, func(w io.Writer) error { return writeFiles(w, &archive) }); got != "x  y\n\n" {
		t.Errorf("got %q", got)
	}
}
