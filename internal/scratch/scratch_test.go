package scratch

import (
	"bytes"
	"io"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestSpoolsShareAFileAndReadBackFromAnyMark(t *testing.T) {
	const extent = HeaderBytes + 20
	rng := testutil.Rand(1)
	dir := t.TempDir()
	file := Folder{Path: dir}.NewFile(extent)
	defer file.Close()
	spools := []*Spool{file.NewSpool(0), file.NewSpool(3 * extent), file.NewSpool(1 << 20)}
	for range 30 {
		written := make([][]byte, len(spools))
		marks := make([]map[int]Mark, len(spools))
		for range rng.IntN(100) {
			i := rng.IntN(len(spools))
			if marks[i] == nil {
				marks[i] = map[int]Mark{}
			}
			marks[i][len(written[i])] = spools[i].Mark()
			piece := bytes.Repeat([]byte{byte(rng.Uint32())}, 5*rng.IntN(10))
			spools[i].Add(piece)
			written[i] = append(written[i], piece...)
		}
		for i, spool := range spools {
			var all bytes.Buffer
			_, err := spool.WriteTo(&all)
			require.NoError(t, err)
			require.Equal(t, string(written[i]), all.String())
			for at, mark := range marks[i] {
				r := spool.ReaderAt(mark)
				require.Equal(t, string(written[i][at:]), string(r.Take(len(written[i])-at)))
				require.NoError(t, r.Err())
				require.Equal(t, []byte{0}, r.Take(1))
				require.ErrorIs(t, r.Err(), io.ErrUnexpectedEOF)
			}
			spool.Reset()
		}
	}
	if runtime.GOOS != "windows" {
		require.Empty(t, testutil.Names(t, dir), "the file has no name, so not even a kill leaves it")
	}
}

func TestEveryByteIsChecked(t *testing.T) {
	const extent = HeaderBytes + 8
	file := Folder{Path: t.TempDir()}.NewFile(extent)
	defer file.Close()
	spool := file.NewSpool(0)
	spool.Add([]byte("three extents, just."))
	chain, err := spool.Detach()
	require.NoError(t, err)
	for at := range int64(3*HeaderBytes) + chain.Size() {
		flip := func() {
			b := make([]byte, 1)
			_, err := file.file.ReadAt(b, at)
			require.NoError(t, err)
			_, err = file.file.WriteAt([]byte{b[0] ^ 1}, at)
			require.NoError(t, err)
		}
		flip()
		r := file.NewReader(chain)
		r.Take(int(chain.Size()))
		require.ErrorIs(t, r.Err(), ErrDamaged)
		flip()
	}
}

func TestTheDefaultFolderAvoidsRAM(t *testing.T) {
	if !inRAM("/dev/shm") || inRAM("/var/tmp") {
		t.Skip("needs /dev/shm in RAM, and /var/tmp on disk")
	}
	t.Setenv("TMPDIR", "/dev/shm")
	require.Equal(t, "/var/tmp", Folder{}.resolve())
	require.Equal(t, "/dev/shm", Folder{Path: "/dev/shm"}.resolve())
}
