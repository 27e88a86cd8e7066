package object

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
)

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{byte(n)}).Read(data)
	return data
}

// put writes in pieces of an odd size, which cross every edge.
func put(ctx context.Context, name string, o WriteOptions, data []byte) error {
	return Write(ctx, name, o, func(w io.Writer) error {
		_, err := io.CopyBuffer(w, struct{ io.Reader }{bytes.NewReader(data)}, make([]byte, 100_003))
		return err
	})
}

func listed(t *testing.T, folder string) (entries []Entry) {
	for entry, err := range List(t.Context(), folder) {
		require.NoError(t, err)
		entries = append(entries, entry)
	}
	return entries
}

func TestLocalFolder(t *testing.T) {
	folder := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(folder, "deep"), 0o777))
	checkFolder(t, folder)
}

func TestS3Folder(t *testing.T) {
	objecttest.Start(t).PageSize(2)
	checkFolder(t, "s3://bucket/some folder")
}

func TestS3FolderWithFaults(t *testing.T) {
	server := objecttest.Start(t)
	server.FailEvery(3)
	checkFolder(t, "s3://bucket/folder/")
	assert.Zero(t, server.Uploads())
}

// TestOtherServer tries a real server, which the AWS settings name.
func TestOtherServer(t *testing.T) {
	folder := os.Getenv("FTSBLOB_TEST_S3")
	if folder == "" {
		t.Skip("FTSBLOB_TEST_S3 names no empty s3:// folder")
	}
	checkFolder(t, folder)
}

// checkFolder holds an empty folder to all that the package promises of any.
func checkFolder(t *testing.T, folder string) {
	ctx := t.Context()
	sizes := map[string]int{"empty": 0, "one": 1, "deep/a b+c%41#é&=": 70_000, "large": firstPartBytes + 1}
	if IsURL(folder) {
		sizes["why?not"] = 5
	}
	var want []Entry
	for below, size := range sizes {
		name, data := Join(folder, below), noise(size)
		require.NoError(t, Probe(ctx, name))
		_, err := Stat(ctx, name)
		require.ErrorIs(t, err, fs.ErrNotExist)
		require.ErrorIs(t, put(ctx, name, WriteOptions{IfVersion: "0123"}, data), ErrConflict)
		require.NoError(t, put(ctx, name, WriteOptions{IfAbsent: true}, data))
		require.ErrorIs(t, put(ctx, name, WriteOptions{IfAbsent: true}, noise(size+1)), ErrConflict)
		require.ErrorIs(t, put(ctx, name, WriteOptions{IfVersion: "0123"}, noise(size+1)), ErrConflict)
		want = append(want, Entry{below, checkReads(t, name, data).Info})
	}
	require.ElementsMatch(t, want, listed(t, folder))

	for _, entry := range want {
		old := File{Join(folder, entry.Name), entry.Info}
		require.NoError(t, put(ctx, old.Name, WriteOptions{IfVersion: old.Version}, noise(int(old.Size)+1)))
		if old.Size > 0 {
			_, err := old.ReadAt(ctx, make([]byte, 1), 0)
			assert.ErrorIs(t, err, ErrChanged)
		}
		require.NoError(t, Remove(ctx, old.Name))
		require.NoError(t, Remove(ctx, old.Name))
		if old.Size > 0 {
			_, err := old.ReadAt(ctx, make([]byte, 1), 0)
			assert.ErrorIs(t, err, ErrChanged)
			assert.ErrorIs(t, err, fs.ErrNotExist)
		}
	}
	assert.Empty(t, listed(t, folder))
	assert.Empty(t, listed(t, Join(folder, "absent")))
}

// checkReads reads an object in every way.
func checkReads(t *testing.T, name string, data []byte) File {
	ctx, size := t.Context(), int64(len(data))
	info, err := Stat(ctx, name)
	require.NoError(t, err)
	require.Equal(t, size, info.Size)

	all, allInfo, err := ReadAll(ctx, name)
	require.NoError(t, err)
	assert.True(t, bytes.Equal(data, all))
	assert.Equal(t, info, allInfo)

	f, tail, err := ReadTail(ctx, name, 100)
	require.NoError(t, err)
	assert.Equal(t, data[max(size-100, 0):], tail)
	assert.Equal(t, File{name, info}, f)

	stream, err := f.Open(ctx, size/3, size/2)
	require.NoError(t, err)
	defer stream.Close()
	middle, err := io.ReadAll(stream)
	require.NoError(t, err)
	assert.True(t, bytes.Equal(data[size/3:size/2], middle))

	past := make([]byte, 20)
	n, err := f.ReadAt(ctx, past, max(size-10, 0))
	assert.Equal(t, io.EOF, err)
	assert.Equal(t, data[max(size-10, 0):], past[:n])
	return f
}
