package stored

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var testEncoder = newEncoder()

// blockOf compresses made-up frames, so that they reach the reader of heads.
func blockOf(t testing.TB, plains ...[]byte) (*Reader, Block) {
	var data []byte
	for _, plain := range plains {
		coded := testEncoder.EncodeAll(plain, nil)
		data = append(binary.AppendUvarint(data, uint64(len(coded))), coded...)
	}
	file, err := paged.NewFile(bytes.NewReader(data), int64(len(data)), nil)
	require.NoError(t, err)
	span := paged.Span{End: int64(len(data))}
	return NewReader(file.AddSection(paged.Section{Name: "text", Span: span}), paged.Sparing, 100), Block{span, 5}
}

func TestMalformedBlocksAreRefused(t *testing.T) {
	one := []byte("\x01\x04a")
	for name, frames := range map[string][][]byte{
		"no heads":               {[]byte("\x00")},
		"too little text":        {[]byte("\x01\x08a")},
		"too much text":          {[]byte("\x01\x04ab")},
		"no first document":      {[]byte("\x01\x06a")},
		"continued in a frame":   {[]byte("\x02\x04\x07ab")},
		"past the documents":     {[]byte("\x03\x04\x05\x5dab")},
		"a gap cut short":        {[]byte("\x02\x04\x05ab")},
		"two cells, two frames":  {one, one},
		"a frame of a megabyte":  {append([]byte("\x04\x80\x80\x80\x02"), make([]byte, 1<<20)...)},
		"a frame a byte too big": {append([]byte("\x03\xf4\xff\x0f"), make([]byte, maxPlainBytes-3)...)},
	} {
		r, block := blockOf(t, frames...)
		require.ErrorIs(t, r.Each(block, func(format.StoredPiece) error { return nil }), paged.ErrCorrupt, name)
	}
	r, block := blockOf(t, append([]byte("\x03\xf0\xff\x0f"), make([]byte, maxPlainBytes-4)...), []byte("\x02\x07\x06ab"))
	values, err := r.Cell(block, 5)
	require.NoError(t, err)
	require.Equal(t, [][]byte{append(make([]byte, maxPlainBytes-4), 'a'), []byte("b")}, values)
}

// Which frames an encoder sees depends on the threads, so it must remember none of them.
func TestAnEncoderRemembersNothing(t *testing.T) {
	rng := testutil.Rand(1)
	var plains [][]byte
	for range 300 {
		var plain []byte
		words := 1 << rng.IntN(24)
		for size := 1 + rng.IntN(1<<rng.IntN(16)); len(plain) < size; {
			plain = fmt.Appendf(plain, "%x ", rng.IntN(words))
		}
		plains = append(plains, plain)
	}
	var want [][]byte
	for _, plain := range plains {
		want = append(want, newEncoder().EncodeAll(plain, nil))
	}
	used := newEncoder()
	// The short frames bring the encoder's 32-bit offsets to where they start again.
	for range 40 {
		for _, i := range rng.Perm(len(plains))[:60] {
			require.True(t, bytes.Equal(want[i], used.EncodeAll(plains[i], nil)))
		}
		for range 1000 {
			used.EncodeAll([]byte("a short frame"), nil)
		}
	}
}

func FuzzTextBlock(f *testing.F) {
	f.Add([]byte("\x05\x04\x06\x05\x02\x00abc"), []byte{})
	f.Add([]byte("\x01\x04a"), []byte("\x02\x07\x06bc"))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		frames := [][]byte{first}
		if len(second) > 0 {
			frames = append(frames, second)
		}
		r, block := blockOf(t, frames...)
		cells := map[uint32][][]byte{}
		err := r.Each(block, func(p format.StoredPiece) error {
			values := cells[p.Doc]
			if !p.Continues {
				values = append(values, nil)
			}
			values[len(values)-1] = append(values[len(values)-1], p.Text...)
			cells[p.Doc] = values
			return nil
		})
		for doc := range uint32(12) {
			got, cellErr := r.Cell(block, doc)
			require.True(t, err != nil || cellErr == nil && slices.EqualFunc(cells[doc], got, bytes.Equal))
		}
	})
}
