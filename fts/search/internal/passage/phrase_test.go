package passage

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

// eachFilling tries every way to fill the slots with different words.
func eachFilling(words []string, slots []Slot, slop int, filled []int, use func(filled []int, distance int)) {
	least, most := math.MaxInt/2, math.MinInt/2
	for i, place := range filled {
		least, most = min(least, place-int(slots[i].Offset)), max(most, place-int(slots[i].Offset))
	}
	if len(filled) == len(slots) {
		use(filled, most-least)
		return
	}
	s := slots[len(filled)]
	for place := max(0, most+int(s.Offset)-slop); place < min(len(words), least+int(s.Offset)+slop+1); place++ {
		if slices.Contains(s.Terms, words[place]) && !slices.Contains(filled, place) {
			eachFilling(words, slots, slop, append(filled, place), use)
		}
	}
}

func TestPhrasesMatchAsByBruteForce(t *testing.T) {
	letters := strings.Split("abcde", "")
	for seed := range 400 {
		rng := testutil.Rand(seed)
		words := make([]string, 1+rng.IntN(12))
		if seed%20 == 0 {
			words = make([]string, 4*phraseBatch)
		}
		for i := range words {
			words[i] = letters[rng.IntN(len(letters))]
		}
		var slots []Slot
		for offset := 0; len(slots) < 2+seed%3; offset += 1 + rng.IntN(2) {
			slots = append(slots, Slot{uint32(offset), [][]string{{"a"}, {"b"}, {"c", "d"}}[rng.IntN(3)]})
		}
		slop := rng.IntN(4)
		mayBeMarked, mustBeMarked := map[int]bool{}, map[int]bool{}
		eachFilling(words, slots, slop, nil, func(filled []int, distance int) {
			for _, place := range filled {
				mayBeMarked[place] = true
			}
			for place := filled[0]; distance == 0 && place <= filled[len(filled)-1]; place++ {
				mayBeMarked[place], mustBeMarked[place] = true, true
			}
		})

		q := &Query{}
		q.AddPhrase(slots, slop, 1)
		text := strings.Join(words, " ")
		marks := find(t, subjects[0], q, 1, math.MaxInt, text)[0].Marks
		require.Equal(t, len(mayBeMarked) > 0, len(marks) > 0, "%v~%d in %q", slots, slop, text)
		for _, m := range marks {
			for place := m.Start / 2; place <= m.End/2; place++ {
				require.True(t, mayBeMarked[place], "%v~%d in %q at %d", slots, slop, text, place)
				delete(mustBeMarked, place)
			}
		}
		require.Empty(t, mustBeMarked, "%v~%d in %q", slots, slop, text)
	}
}

func TestOneWordCannotFillTwoSlots(t *testing.T) {
	q := &Query{}
	q.AddPhrase([]Slot{{0, []string{"ship", "boat"}}, {1, []string{"ship", "yard"}}}, 1, 1)
	const text = "ship x x x ship yard x x x ship ship"
	require.Equal(t, []string{"ship x x x [ship yard] x x x [ship ship]"}, bracketed(find(t, subjects[0], q, 1, 100, text), text))
}
