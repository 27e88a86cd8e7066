package fst

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestARefusedKeyChangesNothing(t *testing.T) {
	var builder Builder
	for seed := range 50 {
		rng := testutil.Rand(seed)
		var out bytes.Buffer
		builder.Reset(&out)
		accepted := map[string]uint64{}
		last := ""
		for value := range uint64(30) {
			key := randomKey(rng, 2)
			err := builder.Add([]byte(key), value)
			require.Equal(t, value == 0 || key > last, err == nil, "%q after %q", key, last)
			if err == nil {
				accepted[key] = value
				last = key
			}
		}
		require.NoError(t, builder.Finish())
		require.Equal(t, build(t, new(Builder), accepted), out.Bytes())
	}
}

func TestOnlyResetMayFollowFinish(t *testing.T) {
	for _, values := range []map[string]uint64{{}, {"a": 1}} {
		var builder Builder
		build(t, &builder, values)
		assert.Error(t, builder.Add([]byte("b"), 2))
		assert.Error(t, builder.Finish())
	}
}

// shortWriter loses a byte of each write, and reports no error.
type shortWriter struct{}

func (shortWriter) Write(p []byte) (int, error) { return max(len(p)-1, 0), nil }

func TestAShortWriteIsAnError(t *testing.T) {
	for _, keys := range []int{0, 1, 20_000} {
		var builder Builder
		builder.Reset(shortWriter{})
		for i := range keys {
			if err := builder.Add(fmt.Appendf(nil, "%06d", i), uint64(i*i)); err != nil {
				require.ErrorIs(t, err, io.ErrShortWrite)
			}
		}
		assert.ErrorIs(t, builder.Finish(), io.ErrShortWrite, "%d keys", keys)
	}
}

// shortReader gives half of what is asked, once it is cut.
type shortReader struct {
	data  []byte
	isCut bool
	err   error
}

func (s *shortReader) ReadAt(p []byte, off int64) (int, error) {
	if s.isCut {
		return copy(p[:len(p)/2], s.data[off:]), s.err
	}
	return copy(p, s.data[off:]), nil
}

func TestAShortReadIsAnError(t *testing.T) {
	values := map[string]uint64{}
	for i := range uint64(20_000) {
		values[fmt.Sprint(i)] = i * i
	}
	data := build(t, new(Builder), values)
	for _, cause := range []error{nil, io.EOF} {
		source := &shortReader{data: data, err: cause}
		r, err := FromReaderAt(source, int64(len(data)))
		require.NoError(t, err)
		source.isCut = true
		it := r.Seek(nil)
		assert.False(t, it.Next())
		assert.ErrorIs(t, it.Err(), io.ErrUnexpectedEOF)
		_, err = FromReaderAt(source, int64(len(data)))
		assert.ErrorIs(t, err, io.ErrUnexpectedEOF)
	}
}
