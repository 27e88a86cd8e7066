package input

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"
)

func TestAParquetFooterMayNotClaimMoreThanItHas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "made-up.parquet")
	for _, footer := range []string{
		"\x15\x02\x19\xfc\xff\xff\xff\xff\x07" + strings.Repeat("\x00", 8), // 2^31 structs
		"\x68\xff\xff\xff\xff\x07",    // a string of 2 GiB
		strings.Repeat("\xfc", 1<<20), // structs in structs
	} {
		data := binary.LittleEndian.AppendUint32([]byte("PAR1"+footer), uint32(len(footer)))
		require.NoError(t, os.WriteFile(path, append(data, "PAR1"...), 0o644))
		require.ErrorContains(t, read(Options{}, path).err, "damaged")
	}
}

func TestADamagedLZ4PageIsAnError(t *testing.T) {
	type row struct{ Body string }
	var file bytes.Buffer
	rows := slices.Repeat([]row{{"harbour lights"}}, 100)
	require.NoError(t, parquet.Write(&file, rows, parquet.Compression(&parquet.Lz4Raw)))
	path := filepath.Join(t.TempDir(), "lz4.parquet")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o644))
	require.Len(t, read(Options{}, path).Rows, len(rows))

	// The page, after the copies in its header: the offset of a match follows the text.
	data := file.Bytes()
	footer := len(data) - 8 - int(binary.LittleEndian.Uint32(data[len(data)-8:]))
	match := bytes.Index(data[:footer], []byte("lights\x0e\x00")) + len("lights")
	data[match+1] = 0xff
	require.NoError(t, os.WriteFile(path, data, 0o644))
	require.ErrorContains(t, read(Options{}, path).err, "damaged")
}
