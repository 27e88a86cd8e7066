package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/export"
)

func runBuildOf(source, output string, more ...string) (code int, stdout, stderr string) {
	var out, errOut bytes.Buffer
	root := newRoot()
	root.SetOut(&out)
	root.SetErr(&errOut)
	root.SetArgs(append([]string{"build", source, "-o", output}, more...))
	return cli.Run(root), out.String(), errOut.String()
}

func exportInfinoBlob(t *testing.T) (folder string, original []byte) {
	path := filepath.Join(t.TempDir(), "tiny.infino")
	code, _, stderr := runBuildOf("../../testdata/reference/tiny/docs.jsonl", path, "--format", "infino", "--columns", "body")
	require.Zero(t, code, stderr)
	folder = t.TempDir()
	_, err := export.Write(t.Context(), path, folder, export.Options{})
	require.NoError(t, err)
	original, err = os.ReadFile(path)
	require.NoError(t, err)
	return folder, original
}

func TestRebuildKeepsTheFormatUnlessTold(t *testing.T) {
	folder, original := exportInfinoBlob(t)
	code, stdout, stderr := runBuildOf(folder, "-", "--memory", "16MiB", "--threads", "1", "--cpuprofile=")
	require.Zero(t, code, stderr)
	assert.Equal(t, original, []byte(stdout))

	code, stdout, stderr = runBuildOf(folder, filepath.Join(folder, "new.fts"), "--format", "compact", "--json")
	require.Zero(t, code, stderr)
	assert.Contains(t, stdout, `"format":"compact","documents":4`)
}

func TestRebuildWrongCalls(t *testing.T) {
	folder, _ := exportInfinoBlob(t)
	output := filepath.Join(t.TempDir(), "new.fts")
	for argument, want := range map[string]string{
		"--analyzer=english": "--analyzer does not apply",
		"--max-tokens=3":     "--max-tokens does not apply",
		"--columns=body":     "--columns does not apply",
		"more.txt":           "must be the only input",
		"--output=" + filepath.Join(folder, "manifest.json"): "part of the export",
	} {
		code, _, stderr := runBuildOf(folder, output, argument)
		assert.Equal(t, 2, code)
		assert.Contains(t, stderr, want)
	}
}

func TestRebuildOfAnIncompleteExportKeepsTheOldOutput(t *testing.T) {
	folder, _ := exportInfinoBlob(t)
	output := filepath.Join(t.TempDir(), "old.fts")
	require.NoError(t, os.WriteFile(output, []byte("old"), 0o666))
	require.NoError(t, os.Remove(filepath.Join(folder, "manifest.json")))
	code, _, stderr := runBuildOf(folder, output)
	assert.Equal(t, 1, code)
	assert.Contains(t, stderr, "incomplete export")
	kept, err := os.ReadFile(output)
	require.NoError(t, err)
	assert.Equal(t, "old", string(kept))
}
