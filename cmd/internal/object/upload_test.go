package object

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

const target = "s3://bucket/a"

func isPart(r *http.Request) bool { return r.URL.Query().Has("partNumber") }

// isCommit reports whether a request makes the object appear.
func isCommit(r *http.Request) bool {
	return r.Method == http.MethodPut && !isPart(r) || r.Method == http.MethodPost && r.URL.Query().Has("uploadId")
}

func TestPartsReachTheLargestObject(t *testing.T) {
	var total int64
	for parts := range maxParts {
		size := partBytes(parts, total)
		require.True(t, size >= 5<<20 && size <= maxPartBytes)
		total += size
	}
	assert.Greater(t, total, int64(50e12))
}

func TestUploadMemory(t *testing.T) {
	assert.Zero(t, UploadMemory("a.fts", 1<<30))
	for budget := int64(blob.MinMemory); budget < 1<<30; budget += 1 << 20 {
		require.GreaterOrEqual(t, budget-UploadMemory(target, budget), int64(blob.MinMemory))
	}
	assert.EqualValues(t, partsAtOnce*firstPartBytes, UploadMemory(target, blob.DefaultMemory), "the default needs no scratch")
}

func TestUploadSizes(t *testing.T) {
	server := objecttest.Start(t)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		for name := range r.Header {
			assert.NotContains(t, strings.ToLower(name), "checksum")
		}
		assert.Equal(t, r.Method == http.MethodPut, r.Header.Get("Content-Md5") != "")
		next.ServeHTTP(w, r)
	})
	scratch := t.TempDir()
	for _, c := range []struct{ size, memory, requests int }{
		{firstPartBytes, 0, 1},
		{2 * firstPartBytes, 1 << 30, 2 + 2},
		{partsAtOnce*firstPartBytes + leastPartMemory + 5, 0, 2 + partsAtOnce + 1}, // the last part reuses a longer file
	} {
		before, data := server.Requests(), noise(c.size)
		require.NoError(t, put(t.Context(), target, WriteOptions{Memory: int64(c.memory), Scratch: scratch}, data))
		assert.True(t, bytes.Equal(data, server.Get("a")))
		assert.Equal(t, c.requests, server.Requests()-before)
	}
	assert.Empty(t, testutil.Names(t, scratch))
}

func TestUploadOverlapsTheWriting(t *testing.T) {
	server := objecttest.Start(t)
	arrived, written := make(chan struct{}), make(chan struct{})
	var once sync.Once
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if isPart(r) {
			once.Do(func() { close(arrived) })
			<-written
		}
		next.ServeHTTP(w, r)
	})
	require.NoError(t, Write(t.Context(), target, WriteOptions{}, func(w io.Writer) error {
		defer close(written)
		_, err := w.Write(make([]byte, 2*firstPartBytes+1))
		<-arrived
		return err
	}))
}

func TestFailedUploadIsAborted(t *testing.T) {
	errFill := errors.New("no more")
	data := make([]byte, firstPartBytes+1)
	for fault, want := range map[string]string{
		"fill": "no more", "cancel": "context canceled", "part": "AccessDenied", "commit": "InternalError", "scratch": "scratch",
	} {
		server := objecttest.Start(t)
		server.Put("a", []byte("old"))
		ctx, cancel := context.WithCancel(t.Context())
		server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			switch {
			case fault == "cancel" && isPart(r):
				cancel()
			case fault == "part" && isPart(r):
				_, _ = io.Copy(io.Discard, r.Body)
				objecttest.Refuse(w, http.StatusForbidden, "AccessDenied")
			case fault == "commit" && isCommit(r):
				objecttest.Refuse(w, http.StatusOK, "InternalError") // as S3 does, once it has begun to answer
			default:
				next.ServeHTTP(w, r)
			}
		})
		var o WriteOptions
		if fault == "scratch" {
			o.Scratch = "absent"
		}
		err := Write(ctx, target, o, func(w io.Writer) error {
			_, _ = w.Write(data) // an error that is dropped must still count
			return map[string]error{"fill": errFill}[fault]
		})
		cancel()
		assert.ErrorContains(t, err, want)
		assert.Equal(t, "old", string(server.Get("a")), fault)
		assert.Zero(t, server.Uploads(), fault)
	}
}

func TestUploadThatCannotBeAbortedIsTold(t *testing.T) {
	server := objecttest.Start(t)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodDelete || isCommit(r) {
			objecttest.Refuse(w, http.StatusForbidden, "AccessDenied")
			return
		}
		next.ServeHTTP(w, r)
	})
	assert.ErrorContains(t, put(t.Context(), target, WriteOptions{}, make([]byte, firstPartBytes+1)), "left on the server")
}

func TestLostAnswerToAConditionalWrite(t *testing.T) {
	for _, size := range []int{10, firstPartBytes + 1} {
		for _, isRivalFirst := range []bool{false, true} {
			server := objecttest.Start(t)
			data := make([]byte, size)
			var commits atomic.Int32
			server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				if isCommit(r) && commits.Add(1) == 1 {
					if isRivalFirst {
						server.Put("a", data) // the same bytes do not make it ours
						panic(http.ErrAbortHandler)
					}
					objecttest.BreakOff(w, r, next)
				}
				next.ServeHTTP(w, r)
			})
			err := put(t.Context(), target, WriteOptions{IfAbsent: true}, data)
			assert.ErrorIs(t, err, map[bool]error{true: ErrConflict}[isRivalFirst])
			assert.Len(t, server.Get("a"), size)
			assert.Zero(t, server.Uploads())
		}
	}
}

func TestVersionIsCheckedByTheCompletionItself(t *testing.T) {
	server := objecttest.Start(t)
	server.Put("a", []byte("old"))
	old, err := Stat(t.Context(), target)
	require.NoError(t, err)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if isCommit(r) {
			server.Put("a", []byte("rival"))
		}
		next.ServeHTTP(w, r)
	})
	assert.ErrorIs(t, put(t.Context(), target, WriteOptions{IfVersion: old.Version}, make([]byte, firstPartBytes+1)), ErrConflict)
	assert.Equal(t, "rival", string(server.Get("a")))
}

func TestCancelDuringTheCommitTellsTheTruth(t *testing.T) {
	server := objecttest.Start(t)
	ctx, cancel := context.WithCancel(t.Context())
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		cancel()
		next.ServeHTTP(w, r)
	})
	assert.NoError(t, put(ctx, target, WriteOptions{}, []byte("new")))
	assert.ErrorIs(t, put(ctx, target, WriteOptions{}, []byte("newer")), context.Canceled)
	assert.Equal(t, "new", string(server.Get("a")))
}
