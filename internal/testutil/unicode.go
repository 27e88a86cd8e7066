package testutil

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// UnicodeData returns the lines of a file of the Unicode Character Database 15.0, without
// comments. It skips the test unless Debian's unicode-data of that version is installed.
func UnicodeData(t testing.TB, name string) (lines []string) {
	t.Helper()
	path := filepath.Join("/usr/share/unicode", name)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("there is no %s: install Debian's unicode-data 15.0", path)
	}
	require.NoError(t, err)
	header, _, _ := strings.Cut(string(text), "\n\n")
	if !regexp.MustCompile(`-15\.0\.0\.txt|Version:? 15\.0\b`).MatchString(header) {
		t.Skipf("%s is not of Unicode 15.0", path)
	}
	for line := range strings.Lines(string(text)) {
		line, _, _ = strings.Cut(line, "#")
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// WordBreakTest returns the texts of Unicode's WordBreakTest.txt, and the segments of each.
func WordBreakTest(t testing.TB) map[string][]string {
	t.Helper()
	const linesInFile = 1823
	lines := UnicodeData(t, "auxiliary/WordBreakTest.txt")
	require.Len(t, lines, linesInFile)
	cases := map[string][]string{}
	for _, line := range lines {
		var segments []string
		for field := range strings.FieldsSeq(strings.TrimSuffix(line, "÷")) {
			switch field {
			case "÷":
				segments = append(segments, "")
			case "×":
			default:
				code, err := strconv.ParseInt(field, 16, 32)
				require.NoError(t, err)
				segments[len(segments)-1] += string(rune(code))
			}
		}
		cases[strings.Join(segments, "")] = segments
	}
	return cases
}
