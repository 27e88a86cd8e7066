package analysis

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWhitespaceChangesNothing(t *testing.T) {
	assert.Equal(t, []string{"##ing", "Café,", "a\u200bb", "\xff", "東京"}, Tokens(Whitespace(), " ##ing\tCafé,\u00a0a\u200bb\r\n\xff\u3000東京"))
	assert.Empty(t, Tokens(Whitespace(), " \n"))
}
