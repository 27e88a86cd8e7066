package passage

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

func TestALocatorsSpansAreItsTokens(t *testing.T) {
	// The long ones have no space, so their sections end wherever they are full.
	cells := [][]string{{strings.Repeat("3.14159,2/", sectionBytes/8)}, {strings.Repeat("A.b.c.d.e.f.g🇵🇱🇩🇪", sectionBytes/25)}}
	for seed := range 100 {
		cells = append(cells, randomValues(testutil.Rand(seed)))
	}
	for i, values := range cells {
		for _, l := range locateAll(t, subject{analysis.Standard(), Context(i % 2)}, values) {
			lower := strings.Map(ucd.Lower, values[l.value][l.Start:l.End])
			if len(lower) > analysis.MaxTokenBytes {
				lower = analysis.Tokens(analysis.Keyword(), lower)[0]
			}
			require.Equal(t, l.term, lower)
		}
	}
}
