//go:build unix

package fspath

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOnlyHarmlessCleaning(t *testing.T) {
	assert.Equal(t, "a/b", Join("./a/", "b"))
	assert.Equal(t, "link/../b", Join("link/../", "b"))
	assert.Equal(t, "link/../b", Join("link", "../b"))
	assert.Equal(t, "/../b", Join("/", "../b"))
	assert.Equal(t, "link/..", Dir("link/../b"))
	assert.Equal(t, ".", Dir("b"))
	assert.Equal(t, "/", Dir("/b"))
}

func TestLinks(t *testing.T) {
	top, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	t.Chdir(top)
	require.NoError(t, os.MkdirAll("far/deep", 0o777))
	for link, target := range map[string]string{"link": "far/deep", "far/deep/up": "../new", "chain": "link/up", "loop": "loop", "out": "/dev/fd/1"} {
		require.NoError(t, os.Symlink(target, link))
	}
	must := func(path string, err error) string {
		require.NoError(t, err)
		return path
	}
	assert.Equal(t, top+"/far", must(Resolve("link/..")))
	assert.Equal(t, "link/../new", must(Follow("chain")))
	_, err = Follow("loop")
	assert.ErrorIs(t, err, syscall.ELOOP)

	descriptor, _ := DescriptorAt(must(Follow("out")))
	assert.Equal(t, Descriptor{Number: 1, IsOurs: true}, descriptor)
	_, is := DescriptorAt("far/1")
	assert.False(t, is)

	t.Chdir(top + "/link")
	assert.Equal(t, top+"/far", must(Resolve("..")))
}
