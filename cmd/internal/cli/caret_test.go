package cli

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheCaretStandsUnderThePlace(t *testing.T) {
	long := strings.Repeat("a", 34)
	for marked, want := range map[string]string{
		"▸":                           "    \n    ^\n",
		"a ▸b":                        "    a b\n      ^\n",
		"東e\u0301\x1b▸)\n":            "    東e\u0301\\x1b)\\x0a\n           ^\n",
		"x" + long + "▸" + long + "x": "    ..." + long + long + "...\n" + strings.Repeat(" ", 41) + "^\n",
	} {
		before, after, _ := strings.Cut(marked, "▸")
		assert.Equal(t, want, placedError{text: before + after, offset: len(before)}.excerpt())
	}
}
