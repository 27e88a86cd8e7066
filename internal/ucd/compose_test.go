package ucd

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestComposerAgreesWithXText(t *testing.T) {
	needSources(t)
	var composer Composer
	check := func(text string) {
		if want, got := norm.NFC.String(text), string(composer.Append(nil, []byte(text))); got != want {
			require.Failf(t, "not NFC", "%+q gives %+q, not %+q", text, got, want)
		}
	}
	var marks []rune
	for _, r := range assigned {
		if Hangul.Has(r) {
			continue
		}
		check(norm.NFD.String(string(r)))
		if CombiningOf(r).Attaches() {
			marks = append(marks, r)
		}
	}
	rng := testutil.Rand(1)
	for range 100_000 {
		var text []rune
		for range 1 + rng.IntN(3) {
			text = append(text, []rune(norm.NFD.String(string(compositions[rng.IntN(len(compositions))].both)))...)
		}
		for range rng.IntN(5) {
			mark := marks[rng.IntN(len(marks))]
			if rng.IntN(2) == 0 {
				mark = compositions[rng.IntN(len(compositions))].second
			}
			text = slices.Insert(text, rng.IntN(len(text)+1), mark)
		}
		check(string(text))
	}
}
