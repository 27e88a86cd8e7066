package fst

import (
	"bytes"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blevesearch/vellum"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func randomKey(rng *rand.Rand, alphabet int) string {
	key := make([]byte, rng.IntN(7))
	for i := range key {
		key[i] = byte(rng.IntN(alphabet) + 'a')
	}
	return string(key)
}

func build(t testing.TB, b *Builder, values map[string]uint64) []byte {
	var out bytes.Buffer
	b.Reset(&out)
	for _, key := range slices.Sorted(maps.Keys(values)) {
		require.NoError(t, b.Add([]byte(key), values[key]))
	}
	require.NoError(t, b.Finish())
	return out.Bytes()
}

func TestReaderAgreesWithAMap(t *testing.T) {
	var builder Builder
	for seed := range 60 {
		rng := testutil.Rand(seed)
		alphabet := []int{2, 20, 256}[seed%3]
		values := map[string]uint64{}
		for range rng.IntN(1 << rng.IntN(15)) {
			values[randomKey(rng, alphabet)] = rng.Uint64() >> rng.IntN(65)
		}
		keys := slices.Sorted(maps.Keys(values))
		data := build(t, &builder, values)
		require.Equal(t, build(t, new(Builder), values), data, "a reused builder gives the same bytes")

		r, err := FromBytes(data)
		if seed%2 == 0 {
			r, err = FromReaderAt(bytes.NewReader(data), int64(len(data)))
		}
		require.NoError(t, err)
		require.EqualValues(t, len(keys), r.Len())

		it := r.Seek(nil)
		for _, key := range keys {
			require.True(t, it.Next() && string(it.Key()) == key && it.Value() == values[key], "%q", key)
		}
		require.False(t, it.Next())
		require.NoError(t, it.Err())

		for range 200 {
			requireLookups(t, r, keys, values, randomKey(rng, alphabet))
		}
	}
}

func requireLookups(t *testing.T, r *Reader, keys []string, values map[string]uint64, key string) {
	at, present := slices.BinarySearch(keys, key)
	value, found, err := r.Get([]byte(key))
	require.NoError(t, err)
	require.Equal(t, present, found)
	require.True(t, !found || value == values[key])

	it := r.Seek([]byte(key))
	require.Equal(t, at < len(keys), it.Next())
	require.True(t, at == len(keys) || keys[at] == string(it.Key()))

	if !present {
		at--
	}
	value, found, err = r.Floor([]byte(key))
	require.NoError(t, err)
	require.Equal(t, at >= 0, found)
	require.True(t, !found || value == values[keys[at]])
}

func TestEveryInputByteDecodes(t *testing.T) {
	for c := range 256 {
		key := []byte{byte(c), byte(c)}
		r, err := FromBytes(build(t, new(Builder), map[string]uint64{string(key): 9}))
		require.NoError(t, err)
		it := r.Seek(nil)
		require.True(t, it.Next())
		require.Equal(t, key, it.Key())
	}
}

func TestEmptyIsLongEnoughForTheRustCrate(t *testing.T) {
	data := build(t, new(Builder), nil)
	require.Len(t, data, 36)
	f, err := vellum.Load(data)
	require.NoError(t, err)
	require.Zero(t, f.Len())
}

func TestKeysMustAscend(t *testing.T) {
	var b Builder
	b.Reset(new(bytes.Buffer))
	require.NoError(t, b.Add([]byte("b"), 1))
	require.ErrorContains(t, b.Add([]byte("b"), 2), "repeated")
	require.ErrorIs(t, b.Add([]byte("a"), 3), vellum.ErrOutOfOrder)
}

type brokenWriter struct{ err error }

func (w brokenWriter) Write([]byte) (int, error) { return 0, w.err }

func TestAWriteErrorIsReported(t *testing.T) {
	full := errors.New("disk full")
	var b Builder
	b.Reset(brokenWriter{full})
	rng := testutil.Rand(1)
	var err error
	for i := 0; i < 1<<16 && err == nil; i++ {
		err = b.Add([]byte{byte(i >> 8), byte(i)}, rng.Uint64())
	}
	require.ErrorIs(t, err, full)
	require.ErrorIs(t, b.Finish(), full)
}

func FuzzReader(f *testing.F) {
	f.Add(build(f, new(Builder), map[string]uint64{"": 1, "harbour": 2, "hard": 1 << 40, "\xff": 0}), []byte("hare"))
	f.Fuzz(func(t *testing.T, data, key []byte) {
		r, err := FromBytes(data)
		if err != nil {
			return
		}
		_, _, _ = r.Get(key)
		_, _, _ = r.Floor(key)
		var last []byte
		it := r.Seek(nil)
		for i := 0; i < 1000 && it.Next(); i++ {
			require.True(t, i == 0 || bytes.Compare(last, it.Key()) < 0)
			last = bytes.Clone(it.Key())
		}
	})
}
