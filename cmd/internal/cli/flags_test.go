package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
)

func TestBlobFlagsMustAgreeWithACompactBlob(t *testing.T) {
	corpus := testindex.Lines(1, func(int) string { return "harbour" })
	corpus.Columns = []fts.Column{{Name: "body", Analyzer: analysis.English()}, {Name: "tag", Analyzer: analysis.Keyword()}}
	data, _ := corpus.Build(t, fts.Options{})
	path := filepath.Join(t.TempDir(), "a.fts")
	require.NoError(t, os.WriteFile(path, data, 0o666))
	for args, want := range map[string]string{
		"": "",
		"--columns tag,body --analyzer english,tag=keyword": "",
		"--analyzer english":     `the column "tag" was built with keyword`,
		"--analyzer tga=keyword": `names the column "tga"`,
		"--columns body":         `its columns are ["body" "tag"]`,
	} {
		var flags BlobFlags
		cmd := &cobra.Command{}
		flags.Register(cmd)
		require.NoError(t, cmd.ParseFlags(strings.Fields(args)))
		r, err := flags.Open(t.Context(), &source.Opener{Mapped: true}, path)
		if want == "" {
			require.NoError(t, err, args)
			assert.NoError(t, r.Close())
		} else {
			assert.ErrorContains(t, err, want, args)
			assert.ErrorAs(t, err, new(usageError), args)
		}
	}
}
