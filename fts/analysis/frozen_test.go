package analysis

import (
	"crypto/sha256"
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// The Unicode tables of Go and x/text are those of whoever compiles the library, and
// no digest here would see them change. Queries count too, and so does the stemmer.
func TestTokensUseNoUnicodeTablesButOurOwn(t *testing.T) {
	packagesWithTables := regexp.MustCompile(`^(unicode|golang\.org/x/text/.*)$`)
	callsWithTables := regexp.MustCompile(`\b(strings|bytes)\.(ToLower|ToUpper|ToTitle|Title|EqualFold|TrimSpace)|\bstrconv\.Is`)
	here, err := os.Getwd()
	require.NoError(t, err)
	paths := []string{
		".", "./internal/language", "./internal/wordbreak", "../../internal/ucd", "../../internal/token", "../search",
		"github.com/blevesearch/snowballstem", "github.com/blevesearch/snowballstem/english",
	}
	for _, a := range languages() {
		if a.Name() != "persian" {
			paths = append(paths, "github.com/blevesearch/snowballstem/"+a.Name())
		}
	}
	for _, path := range paths {
		p, err := build.Import(path, here, 0)
		require.NoError(t, err)
		require.NotEmpty(t, p.GoFiles)
		for _, imported := range p.Imports {
			assert.NotRegexp(t, packagesWithTables, imported, path)
		}
		for _, name := range p.GoFiles {
			if path == "../search" && name == "fold_own.go" {
				continue // it serves only the user's analyzers, which have the user's tables
			}
			text := testutil.ReadFile(t, filepath.Join(p.Dir, name))
			assert.Empty(t, callsWithTables.FindAllString(string(text), -1), "%s/%s", path, name)
		}
	}
}

// Marks are ordered and composed across characters, which no test of one code point shows.
func TestTokensOfRandomSequencesArePinned(t *testing.T) {
	blocks := [][2]rune{
		{0x20, 0x7e}, {0xc0, 0x24f}, {0x300, 0x36f}, {0x370, 0x4ff}, {0x591, 0x6ff}, {0x900, 0x9ff}, {0xb3c, 0xb57},
		{0xbbe, 0xbd7}, {0xcbc, 0xcd6}, {0xdca, 0xddf}, {0xe01, 0xe4e}, {0xf40, 0xf84}, {0x1100, 0x11ff}, {0x1b05, 0x1b44},
		{0x1dc0, 0x1fff}, {0x2000, 0x218f}, {0x3041, 0x33ff}, {0xfb00, 0xffef}, {0x11099, 0x11134}, {0x114b0, 0x114be},
	}
	for a, want := range map[Analyzer]string{
		Unicode():            "d6ff214074832455a9d0ce39c1b000d8",
		UnicodeWithAccents(): "4a32be21eb57f74695925e435bfeee9c",
		English():            "3476f435416e18dfcb29c442b07cca28",
	} {
		rng := testutil.Rand(1)
		tokens := tokensFunc(a.NewTokenizer())
		digest := sha256.New()
		for range 50_000 {
			mixed := [][2]rune{blocks[rng.IntN(len(blocks))], blocks[rng.IntN(len(blocks))], blocks[rng.IntN(len(blocks))]}
			text := make([]rune, 1+rng.IntN(12))
			for i := range text {
				block := mixed[rng.IntN(len(mixed))]
				text[i] = block[0] + rng.Int32N(block[1]-block[0]+1)
			}
			fmt.Fprintln(digest, tokens(string(text)))
		}
		assert.Equal(t, want, fmt.Sprintf("%x", digest.Sum(nil)[:16]), a.Name())
	}
}
