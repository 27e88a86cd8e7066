//go:build unix

package tempfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// doorkeeper notes how files are opened, and may refuse to let them be written.
type doorkeeper struct {
	fault.Names
	readOnly bool
	flags    []int
}

func (d *doorkeeper) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	if d.readOnly && flag != os.O_RDONLY {
		return nil, fs.ErrPermission
	}
	if name != "." {
		d.flags = append(d.flags, flag)
	}
	return d.Names.OpenFile(name, flag, perm)
}

// NFS gives an exclusive lock only on a file that is open for writing.
func TestASweepOpensForWritingWhereItMay(t *testing.T) {
	for readOnly, flag := range map[bool]int{false: os.O_RDWR, true: os.O_RDONLY} {
		dir := t.TempDir()
		dead, err := Create(dir, "dead", 0o666)
		require.NoError(t, err)
		require.NoError(t, dead.Close())
		live, err := Create(dir, "live", 0o666)
		require.NoError(t, err)
		defer live.Close()

		folder := fault.FolderAt(dir)
		keeper := &doorkeeper{Names: folder.OS, readOnly: readOnly}
		folder.OS = keeper
		SweepIn(folder)
		assert.Equal(t, []int{flag, flag}, keeper.flags)
		assert.Equal(t, []string{filepath.Base(live.Name())}, testutil.Names(t, dir))
	}
}
