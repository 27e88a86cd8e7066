package poslog

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/scratch"
	"github.com/ftsblob/ftsblob/internal/testutil"
	"github.com/ftsblob/ftsblob/internal/token"
)

// modelled is a log, beside the positions that it must give back for each term.
type modelled struct {
	*Log
	text *text
	want [][]uint32
}

func newModelled(t *testing.T, terms int, o Options) *modelled {
	o.Folder = scratch.Folder{Path: t.TempDir()}
	m := &modelled{
		text: &text{counts: make([]uint32, terms+1), freqs: make([]uint32, terms+1)},
		want: make([][]uint32, terms+1),
	}
	m.Log = New(m.text, o)
	t.Cleanup(m.Close)
	return m
}

// logCell logs random tokens, some in rows and some not, and leaves the cell open. It
// returns the positions of each term.
func (m *modelled) logCell(t *testing.T, rng *rand.Rand, tokens int) map[uint32][]uint32 {
	cell := map[uint32][]uint32{}
	var next uint32
	for tokens > 0 {
		terms, err := m.Room(min(tokens, 1+rng.IntN(token.BatchTokens)))
		require.NoError(t, err)
		tokens -= len(terms)
		inRow := rng.IntN(4) > 0
		places := make([]uint32, len(terms))
		for i := range terms {
			terms[i] = 1 + uint32(rng.IntN(len(m.want)-1))
			places[i] = next
			next++
			if !inRow {
				terms[i]-- // which makes some of them noTerm
				next = places[i] + rng.Uint32N(3)
			}
			cell[terms[i]] = append(cell[terms[i]], places[i])
		}
		if inRow {
			m.KeepRow(terms, places[0])
		} else {
			m.Keep(terms, places)
		}
	}
	delete(cell, noTerm)
	return cell
}

func (m *modelled) endCell(t *testing.T, cell map[uint32][]uint32) {
	var distinct []uint32
	for term, positions := range cell {
		distinct = append(distinct, term)
		m.text.freqs[term] = uint32(len(positions))
		m.want[term] = append(m.want[term], positions...)
	}
	slices.Sort(distinct)
	require.NoError(t, m.EndCell(distinct))
}

func (m *modelled) requireAllComeBack(t *testing.T) {
	require.NoError(t, m.Finish())
	var ranked []uint32
	for term, positions := range m.want {
		if len(positions) > 0 {
			ranked = append(ranked, uint32(term))
		}
	}
	want := slices.Concat(m.want...)
	got := make([]uint32, len(want))
	r := m.NewReader([][]uint32{ranked})
	for piece := range slices.Chunk(got, 1000) {
		r.ReadPositions(piece)
	}
	require.NoError(t, r.Err())
	require.True(t, slices.Equal(want, got))

	r.ReadPositions(make([]uint32, 1))
	require.ErrorIs(t, r.Err(), errExhausted)
}

func TestALogGivesBackTheCellsThatWereNotForgotten(t *testing.T) {
	for seed := range 30 {
		rng := testutil.Rand(seed)
		m := newModelled(t, 1+rng.IntN(1<<rng.IntN(14)), Options{
			Memory:       16 << 10 << rng.IntN(7),
			MaxHeldBytes: rng.Int64N(2),
			MaxSlabBytes: rng.Int64N(2),
		})
		for range 30 {
			cell := m.logCell(t, rng, rng.IntN(1<<rng.IntN(15)))
			if rng.IntN(4) == 0 {
				m.ForgetCell()
			} else {
				m.endCell(t, cell)
			}
		}
		m.requireAllComeBack(t)
	}
}

// Reading takes a buffer for each slab, so their number is what bounds its memory.
func TestALimitOnSlabsDoesNotMultiplyThoseOfALongCell(t *testing.T) {
	slabsOf := func(maxSlabBytes int64) (slabs, readableAtOnce int) {
		m := newModelled(t, 10, Options{Memory: 512 << 10, MaxSlabBytes: maxSlabBytes})
		m.endCell(t, m.logCell(t, testutil.Rand(1), 300_000))
		m.requireAllComeBack(t)
		return len(m.slabs), m.maxSlabs
	}
	unlimited, readableAtOnce := slabsOf(0)
	limited, _ := slabsOf(1)
	require.Greater(t, limited, unlimited)
	require.LessOrEqual(t, limited, unlimited+readableAtOnce)
}
