package ingest

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/fts/segment"
)

// addTo runs a on the folder "index", and returns its warnings and the ledger's version.
func addTo(t *testing.T, a Adder) (warnings string, version int, err error) {
	var warned strings.Builder
	a.Options.Warn = func(message string) { warned.WriteString(message) }
	a.Analyzers = &cli.Analyzers{}
	a.Say = t.Logf
	a.Progress = func() {}
	records, err := input.Open(t.Context(), a.Paths, a.Options)
	require.NoError(t, err)
	defer records.Close()
	a.Writer, err = segment.OpenWriter(t.Context(), "index", segment.Options{})
	require.NoError(t, err)
	defer a.Writer.Close()
	err = a.Add(records)
	return warned.String(), a.ledger.Version, err
}

func TestOtherConversionsNeverGoUnnoticed(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("site", 0o777))
	require.NoError(t, os.WriteFile("site/a.txt", []byte("plain"), 0o666))
	plain := Adder{Paths: []string{"site"}}
	stripped := Adder{Paths: plain.Paths, Conversions: "--strip-html"}
	const toPlain = "it was read with --strip-html, and is now with the defaults"

	warnings, version, err := addTo(t, stripped)
	require.NoError(t, err)
	assert.Empty(t, warnings)
	assert.Equal(t, strictVersion, version)

	warnings, _, err = addTo(t, plain)
	require.NoError(t, err)
	assert.Contains(t, warnings, toPlain)

	stripped.Sync = true
	warnings, _, err = addTo(t, stripped)
	require.NoError(t, err)
	assert.Contains(t, warnings, "is now with --strip-html")

	require.NoError(t, os.WriteFile("site/a.txt", []byte("other"), 0o666))
	_, _, err = addTo(t, plain)
	assert.ErrorIs(t, err, ErrChanged)
	assert.ErrorContains(t, err, toPlain)
}
