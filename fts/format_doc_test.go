package fts_test

import (
	"encoding/hex"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts"
)

// The format's page builds a tiny blob and explains each of its bytes.
func TestWorkedExampleIsWhatTheBuilderWrites(t *testing.T) {
	page, err := os.ReadFile("../docs/format-compact.md")
	require.NoError(t, err)
	_, example, found := strings.Cut(string(page), "## A worked example")
	require.True(t, found, "the page has no worked example")
	example, _, _ = strings.Cut(example, "\n## ")

	b, err := fts.NewBuilder(t.Context(), fts.Options{})
	require.NoError(t, err)
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body"})
	require.NoError(t, err)
	for doc, text := range workedDocuments(t, example) {
		require.NoError(t, b.AddDoc(body, uint32(doc), []byte(text)))
	}
	built, _, err := b.Finish()
	require.NoError(t, err)

	require.Equal(t, hex.Dump(built), hex.Dump(workedBytes(t, example)))
}

// workedDocuments returns the lines that the example's command pipes into a build.
func workedDocuments(t *testing.T, example string) []string {
	t.Helper()
	command := regexp.MustCompile(`printf '(.*)\\n' \| ftsblob build`).FindStringSubmatch(example)
	require.NotNil(t, command, "the example has no command")
	return strings.Split(command[1], `\n`)
}

// workedBytes joins the bytes of the example's table, and checks the offset of each row.
func workedBytes(t *testing.T, example string) []byte {
	t.Helper()
	offsetAndBytes := regexp.MustCompile("(?m)^\\| ([0-9]+) \\| `([0-9a-f ]+)` \\|")
	var all []byte
	for _, row := range offsetAndBytes.FindAllStringSubmatch(example, -1) {
		require.Equal(t, strconv.Itoa(len(all)), row[1], "the offset of %s", row[2])
		data, err := hex.DecodeString(strings.ReplaceAll(row[2], " ", ""))
		require.NoError(t, err)
		all = append(all, data...)
	}
	return all
}
