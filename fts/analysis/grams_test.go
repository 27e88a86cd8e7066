package analysis

import (
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

var awkwardUnspaced = strings.Split("東京々〆〇\uf900𠮷かがゝゞーカヷヿｶﾊﾞﾟｰ\u3099\u309a한하ㄱㅏㅋﾡ"+
	"กนำๆ๑\u0e31\u0e38\u0e3a\u0e48\u0e49\u0e4dລຳໜ\u0eb8\u0ec8ក\u17d2\u17b6\u17ddကဦ\u102e\u1037\u1039\u103a", "")

func TestAnyRunFindsItsDocument(t *testing.T) {
	neighbours := []string{"", "a", "é", "12", "１", "。", " ", "\u200b", "\u0301", "ж", "™", "\xff"}
	invisible := []string{"\u200b", "\u200d", "\ufe00", "\u00ad"}
	tokens := tokensFunc(Unicode().NewTokenizer())
	rng := testutil.Rand(1)
	for range 3000 {
		left, right := randomText(rng, awkwardUnspaced, 5), randomText(rng, awkwardUnspaced, 5)
		before, after := randomText(rng, neighbours, 2), randomText(rng, neighbours, 2)
		queries := substringsOf(left+right, 10)
		requireFound(t, tokens, before+left+right+after, queries)
		requireFound(t, tokens, before+left+randomText(rng, invisible, 2)+right+after, queries)
		for _, form := range []norm.Form{norm.NFC, norm.NFD} {
			require.Equal(t, tokens(left+right), tokens(form.String(left+right)), "%+q", left+right)
		}
	}
}

func TestEveryUnspacedCharacterFindsItsDocument(t *testing.T) {
	tokens := tokensFunc(Unicode().NewTokenizer())
	for _, c := range assignedChars() {
		r := []rune(c)[0]
		if ucd.In(r, unspacedScripts...) && unicode.In(r, unicode.L, unicode.M, unicode.N) && !isInvisible(r) {
			requireFound(t, tokens, "x東"+c+"京1", substringsOf("東"+c+"京", 3))
		}
	}
}

func TestJamoJoinIntoEverySyllable(t *testing.T) {
	tokens := tokensFunc(Unicode().NewTokenizer())
	for r := rune(firstSyllable); r <= lastSyllable; r++ {
		require.Equal(t, []string{string(r)}, tokens(norm.NFD.String(string(r))))
	}
}
