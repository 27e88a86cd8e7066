package main

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
)

func runExport(folder string, flags ...string) (code int, stdout, stderr string) {
	var out, errOut bytes.Buffer
	root := newRoot()
	root.SetOut(&out)
	root.SetErr(&errOut)
	root.SetArgs(append([]string{"export", "../../testdata/reference/tiny/infino.blob", "--columns", "title,body", "-o", folder}, flags...))
	return cli.Run(root), out.String(), errOut.String()
}

func TestExportFlags(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "export")
	code, _, stderr := runExport(folder)
	require.Zero(t, code, stderr)
	assert.Contains(t, stderr, "4 documents")

	code, stdout, stderr := runExport(folder, "--compress", "zstd", "--level", "9", "--shard-bytes", "200", "--keep-backup", "--json", "-q")
	require.Zero(t, code, stderr)
	assert.Empty(t, stderr)
	var manifest export.Manifest
	require.NoError(t, json.Unmarshal([]byte(stdout), &manifest))
	assert.Equal(t, export.Zstd, manifest.Compression)
	assert.Greater(t, len(manifest.Shards), 1)
	backup, err := export.Open(folder + export.BackupSuffix)
	require.NoError(t, err)
	assert.Equal(t, export.None, backup.Compression)
}

func TestExportWrongCalls(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "export")
	for _, flags := range [][]string{
		{"--compress", "lz4"}, {"--level", "3"}, {"--compress=gzip", "--level=10"}, {"--compress=zstd", "--level=0"},
		{"--shard-bytes", "0"}, {"-o", "-"},
	} {
		code, _, stderr := runExport(folder, flags...)
		assert.Equal(t, 2, code, "%q: %s", flags, stderr)
		assert.NoDirExists(t, folder)
	}
}
