package object

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/object/internal/retry"
	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
)

// eachScheme runs a test on the object "a", by S3 and by HTTP.
func eachScheme(t *testing.T, data []byte, test func(*testing.T, *objecttest.Server, File)) {
	for _, scheme := range []string{"s3", "http"} {
		t.Run(scheme, func(t *testing.T) {
			server := objecttest.Start(t)
			server.Put("a", data)
			name := map[string]string{"s3": "s3://bucket/a", "http": server.WebURL("a")}[scheme]
			info, err := Stat(t.Context(), name)
			require.NoError(t, err)
			test(t, server, File{name, info})
		})
	}
}

func readStream(ctx context.Context, f File) ([]byte, error) {
	stream, err := f.Open(ctx, 0, f.Size)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	return io.ReadAll(stream)
}

func TestEmptyAndSmallObjects(t *testing.T) {
	for _, size := range []int{0, 1, 5000} {
		eachScheme(t, noise(size), func(t *testing.T, _ *objecttest.Server, f File) { checkReads(t, f.Name, noise(size)) })
	}
}

func TestManyFaultsSpendNoQuota(t *testing.T) {
	data := noise(1000)
	eachScheme(t, data, func(t *testing.T, server *objecttest.Server, f File) {
		server.FailEvery(2)
		got := make([]byte, len(data))
		for at := 0; at < len(got); at += 4 {
			_, err := f.ReadAt(t.Context(), got[at:at+4], int64(at))
			require.NoError(t, err)
		}
		assert.Equal(t, data, got)
	})
}

func TestStreamResumesWhileItGetsAnywhere(t *testing.T) {
	data := noise(1 << 16)
	eachScheme(t, data, func(t *testing.T, server *objecttest.Server, f File) {
		server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if server.Requests() < 2+retry.Attempts+3 {
				objecttest.BreakOff(w, r, next)
			}
			next.ServeHTTP(w, r)
		})
		got, _, err := ReadAll(t.Context(), f.Name)
		require.NoError(t, err)
		assert.Equal(t, data, got)
	})
}

func TestLastingFaultIsNoEndOfFile(t *testing.T) {
	eachScheme(t, noise(100), func(t *testing.T, server *objecttest.Server, f File) {
		server.Intercept(objecttest.BreakOff)
		_, err := readStream(t.Context(), f)
		assert.ErrorContains(t, err, "tried 10 times")
		assert.NotErrorIs(t, err, io.EOF)
		assert.NotErrorIs(t, err, io.ErrUnexpectedEOF)
	})
}

func TestChangeDuringAStream(t *testing.T) {
	eachScheme(t, noise(100), func(t *testing.T, server *objecttest.Server, f File) {
		server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			defer server.Put("a", make([]byte, 100))
			objecttest.BreakOff(w, r, next)
		})
		f.Version = "" // any will do, but only one
		_, err := readStream(t.Context(), f)
		assert.ErrorIs(t, err, ErrChanged)
	})
}

func TestChangeDuringALocalStream(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a")
	require.NoError(t, os.WriteFile(path, noise(100), 0o666))
	stream, err := checkReads(t, path, noise(100)).Open(t.Context(), 0, 100)
	require.NoError(t, err)
	defer stream.Close()
	require.NoError(t, os.Chtimes(path, time.Time{}, time.Unix(1, 0)))
	_, err = io.ReadAll(stream)
	assert.ErrorIs(t, err, ErrChanged)
}

// stall sends the first bytes of an answer, if any, and then nothing.
func stall(w http.ResponseWriter, r *http.Request, first []byte, size int) {
	if first != nil {
		w.Header().Set("Content-Length", fmt.Sprint(size))
		_, _ = w.Write(first)
		w.(http.Flusher).Flush()
	}
	<-r.Context().Done()
}

func TestStallIsRetried(t *testing.T) {
	retry.StallSpeedup.Store(200)
	defer retry.StallSpeedup.Store(0)
	data := noise(100)
	eachScheme(t, data, func(t *testing.T, server *objecttest.Server, f File) {
		var turn atomic.Int32
		server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			w.Header().Set("ETag", f.Version)
			switch turn.Add(1) {
			case 1:
				stall(w, r, nil, 0)
			case 2:
				stall(w, r, data[:10], len(data))
			default:
				next.ServeHTTP(w, r)
			}
		})
		got, err := readStream(t.Context(), f)
		require.NoError(t, err)
		assert.Equal(t, data, got)
	})
}

func TestCancelAndCloseEndARead(t *testing.T) {
	eachScheme(t, noise(100), func(t *testing.T, server *objecttest.Server, f File) {
		ctx, cancel := context.WithCancel(t.Context())
		server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			w.Header().Set("ETag", f.Version)
			cancel()
			stall(w, r, []byte{}, 100)
		})
		_, err := readStream(ctx, f)
		assert.ErrorIs(t, err, context.Canceled)

		stream, err := f.Open(t.Context(), 0, 100)
		require.NoError(t, err)
		go stream.Close()
		_, err = io.ReadAll(stream)
		assert.Error(t, err)
	})
}

func TestConnectionsAreKept(t *testing.T) {
	const sideBySide = 100
	eachScheme(t, noise(100), func(t *testing.T, server *objecttest.Server, f File) {
		var clients sync.Map
		for range 2 {
			var arrived, done sync.WaitGroup
			arrived.Add(sideBySide)
			server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				clients.Store(r.RemoteAddr, true)
				arrived.Done()
				arrived.Wait()
				next.ServeHTTP(w, r)
			})
			for range sideBySide {
				done.Go(func() {
					_, err := f.ReadAt(t.Context(), make([]byte, 10), 5)
					assert.NoError(t, err)
				})
			}
			done.Wait()
		}
		count := 0
		for range clients.Range {
			count++
		}
		assert.Equal(t, sideBySide, count)
	})
}

// webServer returns a signed URL that a handler serves.
func webServer(t *testing.T, handle http.HandlerFunc) string {
	server := objecttest.Start(t)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		assert.Equal(t, http.MethodGet, r.Method)
		handle(w, r)
	})
	return strings.Replace(server.URL, "://", "://me:secret@", 1) + "/a?sig=secret"
}

func TestServerWithoutRanges(t *testing.T) {
	for _, tellsSize := range []bool{true, false} {
		serve := func(data []byte) string {
			return webServer(t, func(w http.ResponseWriter, _ *http.Request) {
				if tellsSize {
					w.Header().Set("Content-Length", fmt.Sprint(len(data)))
				}
				_, _ = w.Write(data)
			})
		}
		checkReads(t, serve(noise(50_000)), noise(50_000))
		_, _, err := ReadTail(t.Context(), serve(noise(2*maxUnranged)), 10)
		assert.ErrorIs(t, err, map[bool]error{true: errNoRanges, false: errNoSize}[tellsSize])
	}
}

func TestServerWithoutAStrongETag(t *testing.T) {
	for _, tag := range []string{"", `W/"same"`} {
		var changed atomic.Int64
		changed.Store(1000)
		f := checkReads(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("ETag", tag)
			http.ServeContent(w, r, "", time.Unix(changed.Load(), 0), bytes.NewReader(noise(500)))
		}), noise(500))
		changed.Add(1)
		_, err := readStream(t.Context(), f)
		assert.ErrorIs(t, err, ErrChanged)
	}
}

func TestServerThatShortensRanges(t *testing.T) {
	data := noise(1000)
	checkReads(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		var start int
		if _, err := fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-", &start); err == nil && start >= 0 {
			r.Header.Set("Range", fmt.Sprintf("bytes=%d-%d", start, start+6))
		}
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
	}), data)
}

func TestRedirectKeepsTheRangeAndTellsNoSecret(t *testing.T) {
	checkReads(t, webServer(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/a" {
			http.Redirect(w, r, "/b", http.StatusFound)
			return
		}
		assert.Empty(t, r.Referer())
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(noise(2*maxUnranged)))
	}), noise(2*maxUnranged))
}

func TestOddAnswersAreNamed(t *testing.T) {
	for _, c := range []struct {
		status              int
		header, value, want string
	}{
		{200, "Content-Encoding", "gzip", "Content-Encoding"},
		{206, "Content-Range", "bytes 0-4/*", "does not tell the size"},
		{206, "Content-Range", "bytes 0-9/100", "does not describe"},
		{206, "Content-Range", "bytes 0-4/3", "does not describe"},
		{206, "Content-Range", "bytes 5-9/100", "was asked for"},
		{206, "Content-Type", "multipart/byteranges", "does not describe"},
		{202, "Location", "/later", "202 Accepted"},
		{302, "Location", "/a?sig=secret", "without end"},
		{302, "Location", "/%zz?sig=secret", "malformed"},
		{302, "Location", "ftp://127.0.0.1/?sig=secret", "from http to ftp"},
		{403, "Server", "any", "403 Forbidden"},
		{429, "Retry-After", "1", "tried 10 times"},
	} {
		_, _, err := ReadAll(t.Context(), webServer(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set(c.header, c.value)
			w.WriteHeader(c.status)
			_, _ = io.WriteString(w, "hello")
		}))
		require.ErrorContains(t, err, c.want)
		assert.NotContains(t, err.Error(), "secret")
	}
}

func TestHTTPIsOnlyRead(t *testing.T) {
	name := objecttest.Start(t).WebURL("a")
	_, err := Stat(t.Context(), name)
	assert.ErrorIs(t, err, fs.ErrNotExist)
	assert.ErrorIs(t, put(t.Context(), name, WriteOptions{}, nil), errReadOnly)
	assert.ErrorIs(t, Remove(t.Context(), name), errReadOnly)
	var listErr error
	for _, err := range List(t.Context(), name) {
		listErr = err
	}
	assert.ErrorIs(t, listErr, errNoList)
}

// cannedOrigin answers every request alike.
type cannedOrigin struct{ contentRange, body string }

func (cannedOrigin) attempts() int { return 1 }

func (c cannedOrigin) get(context.Context, string) (*http.Response, error) {
	header := http.Header{"Content-Range": {c.contentRange}}
	return &http.Response{StatusCode: 206, Header: header, ContentLength: -1, Body: io.NopCloser(strings.NewReader(c.body))}, nil
}

func FuzzContentRange(f *testing.F) {
	f.Add("bytes 0-4/10", "hello", uint8(2))
	f.Add("bytes 0--1/0", "", uint8(0))
	f.Fuzz(func(t *testing.T, contentRange, body string, start uint8) {
		a, err := ask(t.Context(), cannedOrigin{contentRange, body}, span{start: int64(start), end: 300})
		if err == nil {
			require.Equal(t, min(int64(start), a.Size), a.start)
			require.True(t, a.start < a.end && a.end <= a.Size || a.start == a.Size)
		}
	})
}

func TestReadRange(t *testing.T) {
	const size = 2 * maxUnranged
	data := noise(size)
	eachScheme(t, data, func(t *testing.T, _ *objecttest.Server, f File) {
		for offset, want := range map[int64][]byte{5: data[5:15], -10: data[size-10:], size - 3: data[size-3:], size + 1: {}} {
			got, info, err := ReadRange(t.Context(), f.Name, offset, 10)
			require.NoError(t, err)
			assert.Equal(t, want, got)
			assert.Equal(t, f.Info, info)
		}
	})
}
