package corpus

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPassagesKeepEveryWordWhole(t *testing.T) {
	corpus := strings.Repeat("harbour lights ", 200) + "\n \nshort\n"
	var out bytes.Buffer
	require.NoError(t, Passages(&out, []byte(corpus)))
	assert.Equal(t, strings.Fields(corpus), strings.Fields(out.String()))
	assert.Equal(t, 4, strings.Count(out.String(), "\n"))
}

func TestQueriesHaveTheMixAndTheirPhrasesOccur(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for range 20_000 {
		text.WriteString(string([]rune{'a' + rng.Int32N(26), 'a' + rng.Int32N(26), ' '}))
		if rng.IntN(30) == 0 {
			text.WriteString([]string{"\n", "é ", "x86 "}[rng.IntN(3)])
		}
	}
	var first, second bytes.Buffer
	require.NoError(t, Queries(&first, []byte(text.String())))
	require.NoError(t, Queries(&second, []byte(text.String())))
	assert.Equal(t, first, second)
	assert.Equal(t, 962, strings.Count(first.String(), "\n"))
	phrases := 0
	for query := range strings.Lines(first.String()) {
		if query[0] == '"' {
			phrases++
			assert.True(t, strings.Contains(text.String(), strings.Trim(query, "\"\n")), query)
		}
	}
	assert.Equal(t, 300, phrases)
	assert.ErrorContains(t, Queries(&first, nil), "too few words")
}
