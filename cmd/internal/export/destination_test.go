package export

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/fault"
)

var errInjected = errors.New("injected failure")

// replacement is two exports of several shards each, which share the first.
type replacement struct {
	options            Options
	oldBlob, newBlob   []byte
	newPath            string
	oldFolder          string
	oldFiles, newFiles map[string]string
}

func newReplacement(t *testing.T) replacement {
	before, after := tinyCorpus(), tinyCorpus()
	after.docs[0] = document{"z", []string{"gull", "fog fog quay"}}
	r := replacement{options: Options{ShardBytes: 250, KeepBackup: true}, oldBlob: before.build(t), newBlob: after.build(t), newPath: after.save(t)}
	r.oldFolder = before.export(t, r.options)
	r.oldFiles, r.newFiles = contents(t, r.oldFolder), contents(t, after.export(t, r.options))
	return r
}

func copyOf(t *testing.T, folder string) string {
	copied := filepath.Join(t.TempDir(), "export")
	require.NoError(t, os.CopyFS(copied, os.DirFS(folder)))
	return copied
}

// failAt fails the n-th file operation, and reports whether there was one.
func failAt(n int64, work func()) (failed bool) {
	var calls atomic.Int64
	defer fault.Inject(func(_, _ string) error {
		if calls.Add(1) == n {
			return errInjected
		}
		return nil
	})()
	work()
	return calls.Load() >= n
}

func TestFailureAtAnyStepLeavesOneWholeExport(t *testing.T) {
	r := newReplacement(t)
	failed := true
	for n := int64(1); failed; n++ {
		folder := copyOf(t, r.oldFolder)
		var err error
		failed = failAt(n, func() { _, err = Write(t.Context(), r.newPath, folder, r.options) })
		switch {
		case err == nil:
			require.Equal(t, r.newFiles, contents(t, folder), "step %d", n)
			require.Equal(t, r.oldFiles, contents(t, folder+BackupSuffix), "step %d", n)
		case strings.HasPrefix(err.Error(), "the new export is in place"):
			require.Equal(t, r.newBlob, mustRebuild(t, folder), "step %d", n)
		default:
			require.ErrorIs(t, err, errInjected)
			require.Equal(t, r.oldFiles, contents(t, folder), "step %d", n)
		}
	}
}

// A kill leaves what is on disk at that moment, which a copy stands for.
func TestKillAtAnyStepLeavesOneWholeExport(t *testing.T) {
	r := newReplacement(t)
	r.options.KeepBackup = false
	folder := copyOf(t, r.oldFolder)
	var killed []string
	restore := fault.Inject(func(op, _ string) error {
		if op != "read" {
			killed = append(killed, copyOf(t, folder))
		}
		return nil
	})
	_, err := Write(t.Context(), r.newPath, folder, r.options)
	restore()
	require.NoError(t, err)

	outcomes := map[string]bool{}
	for _, folder := range killed {
		outcomes[string(mustRebuild(t, folder))] = true
		_, err := Write(t.Context(), r.newPath, folder, r.options)
		require.NoError(t, err)
		require.Equal(t, r.newFiles, contents(t, folder))
		require.NoDirExists(t, folder+BackupSuffix)
	}
	assert.Equal(t, map[string]bool{string(r.oldBlob): true, string(r.newBlob): true}, outcomes)
}

func TestFailureAtAnyStepOfARebuildIsReported(t *testing.T) {
	folder := tinyCorpus().export(t, Options{Compression: Gzip})
	failed := true
	for n := int64(1); failed; n++ {
		var err error
		if failed = failAt(n, func() { _, err = rebuild(t, folder, oneAtATime) }); failed {
			require.ErrorIs(t, err, errInjected, "step %d", n)
		} else {
			require.NoError(t, err)
		}
	}
}

func TestCancelLeavesNoFolder(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	folder := filepath.Join(t.TempDir(), "export")
	_, err := Write(ctx, tinyCorpus().save(t), folder, Options{})
	assert.ErrorIs(t, err, context.Canceled)
	assert.NoDirExists(t, folder)
}

func TestRefusesAFolderWithSomethingElse(t *testing.T) {
	r := newReplacement(t)
	for _, test := range []struct{ folder, name string }{
		{t.TempDir(), "notes.txt"}, {t.TempDir(), manifestName}, {copyOf(t, r.oldFolder), "notes.jsonl"},
	} {
		require.NoError(t, os.WriteFile(filepath.Join(test.folder, test.name), []byte("{}"), 0o666))
		before := contents(t, test.folder)
		_, err := Write(t.Context(), r.newPath, test.folder, r.options)
		assert.ErrorContains(t, err, "no part of an export")
		assert.Equal(t, before, contents(t, test.folder))
		assert.Equal(t, test.name == "notes.jsonl", Is(test.folder))
	}
}

func TestTheBlobMayBeInTheFolder(t *testing.T) {
	r := newReplacement(t)
	for name, allowed := range map[string]bool{"blob.fts": true, "below/blob.fts": true, "part-00009-000000000000.jsonl": false} {
		folder := copyOf(t, r.oldFolder)
		path := filepath.Join(folder, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		require.NoError(t, os.WriteFile(path, r.newBlob, 0o666))
		_, err := Write(t.Context(), path, folder, r.options)
		assert.Equal(t, string(r.newBlob), contents(t, folder)[name])
		if assert.Equal(t, allowed, err == nil, "%s: %v", name, err) && allowed {
			assert.Equal(t, r.newBlob, mustRebuild(t, folder))
		}
	}
}

func TestOneExportAtATime(t *testing.T) {
	r := newReplacement(t)
	first, err := openDestination(r.oldFolder, r.newPath)
	require.NoError(t, err)
	defer first.close()
	_, err = Write(t.Context(), r.newPath, r.oldFolder, r.options)
	assert.ErrorContains(t, err, "another export is writing")
	assert.DirExists(t, first.stagingPath(""))
}
