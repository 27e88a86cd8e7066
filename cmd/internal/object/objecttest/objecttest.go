// Package objecttest has an S3 server for tests, in memory and on loopback.
//
// It has one bucket, and checks no signature. So it also serves its objects over
// plain HTTP, at [Server.WebURL].
package objecttest

import (
	"crypto/md5"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ftsblob/ftsblob/cmd/internal/object/internal/retry"
)

// Bucket is the name of the bucket.
const Bucket = "bucket"

// Server is safe for concurrent use.
type Server struct {
	// URL is the endpoint.
	URL string

	mu      sync.Mutex
	objects map[string]stored
	uploads map[string]*upload
	begun   int

	requests  int
	sentBytes int64
	failEvery int
	delay     time.Duration
	pageSize  int
	intercept Interceptor
}

type stored struct {
	data     []byte
	tag      string
	metadata http.Header
}

func newStored(data []byte, metadata http.Header) stored {
	return stored{data, fmt.Sprintf(`"%x"`, md5.Sum(data)), metadata}
}

// Interceptor takes a request in the server's place, and may pass it on to next.
type Interceptor func(w http.ResponseWriter, r *http.Request, next http.Handler)

// Start starts a server, and points the AWS settings at it until the test ends. It also
// shortens the pauses between retries.
func Start(t testing.TB) *Server {
	s := &Server{objects: map[string]stored{}, uploads: map[string]*upload{}, pageSize: 1000}
	listener := httptest.NewServer(http.HandlerFunc(s.receive))
	t.Cleanup(func() {
		listener.CloseClientConnections()
		listener.Close()
	})
	s.URL = listener.URL

	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "AWS_") {
			t.Setenv(name, "")
		}
	}
	absent := filepath.Join(t.TempDir(), "absent")
	t.Setenv("AWS_CONFIG_FILE", absent)
	t.Setenv("AWS_SHARED_CREDENTIALS_FILE", absent)
	t.Setenv("AWS_EC2_METADATA_DISABLED", "true")
	t.Setenv("AWS_ACCESS_KEY_ID", "made-up-key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "made-up-secret")
	t.Setenv("AWS_REGION", "us-east-1")
	t.Setenv("AWS_ENDPOINT_URL", s.URL)

	const speedup = 200
	before := retry.PauseSpeedup.Swap(speedup)
	t.Cleanup(func() { retry.PauseSpeedup.Store(before) })
	return s
}

// WebURL returns the http:// URL of a key.
func (s *Server) WebURL(key string) string {
	return s.URL + (&url.URL{Path: "/" + Bucket + "/" + key}).EscapedPath()
}

func (s *Server) locked(do func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do()
}

// Put stores an object.
func (s *Server) Put(key string, data []byte) {
	s.locked(func() { s.objects[key] = newStored(slices.Clone(data), nil) })
}

// Get returns an object, or nil if it is not there.
func (s *Server) Get(key string) (data []byte) {
	s.locked(func() {
		if o, ok := s.objects[key]; ok {
			data = append([]byte{}, o.data...)
		}
	})
	return data
}

// Delete removes an object.
func (s *Server) Delete(key string) { s.locked(func() { delete(s.objects, key) }) }

// Keys returns the keys that start with prefix, in order.
func (s *Server) Keys(prefix string) (keys []string) {
	s.locked(func() { keys = s.keys(prefix) })
	return keys
}

func (s *Server) keys(prefix string) []string {
	keys := slices.Sorted(maps.Keys(s.objects))
	return slices.DeleteFunc(keys, func(key string) bool { return !strings.HasPrefix(key, prefix) })
}

// Uploads returns how many multipart uploads are neither completed nor aborted.
func (s *Server) Uploads() (n int) {
	s.locked(func() { n = len(s.uploads) })
	return n
}

// Requests returns how many requests have come.
func (s *Server) Requests() (n int) {
	s.locked(func() { n = s.requests })
	return n
}

// SentBytes returns how many bytes of objects have been sent.
func (s *Server) SentBytes() (n int64) {
	s.locked(func() { n = s.sentBytes })
	return n
}

// FailEvery makes every n-th request fail, or none if n is 0. The faults take turns: a
// 503, a dropped connection, a 500, and an answer that breaks off after the work was done.
func (s *Server) FailEvery(n int) { s.locked(func() { s.failEvery = n }) }

// Delay makes every request wait.
func (s *Server) Delay(d time.Duration) { s.locked(func() { s.delay = d }) }

// PageSize sets the most keys in a page of a listing.
func (s *Server) PageSize(keys int) { s.locked(func() { s.pageSize = keys }) }

// Intercept hands every request to an interceptor, or to none if it is nil.
func (s *Server) Intercept(i Interceptor) { s.locked(func() { s.intercept = i }) }

func (s *Server) receive(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	s.requests++
	number, failEvery, delay, intercept := s.requests, s.failEvery, s.delay, s.intercept
	s.mu.Unlock()
	select {
	case <-time.After(delay):
	case <-r.Context().Done():
		return
	}
	switch {
	case failEvery > 0 && number%failEvery == 0:
		s.fail(w, r, number/failEvery)
	case intercept != nil:
		intercept(w, r, http.HandlerFunc(s.serve))
	default:
		s.serve(w, r)
	}
}

func (s *Server) fail(w http.ResponseWriter, r *http.Request, turn int) {
	switch turn % 4 {
	case 1:
		Refuse(w, http.StatusServiceUnavailable, "SlowDown")
	case 2:
		panic(http.ErrAbortHandler)
	case 3:
		Refuse(w, http.StatusInternalServerError, "InternalError")
	default:
		if r.URL.Query().Has("uploads") { // nobody could abort an upload whose id was lost
			panic(http.ErrAbortHandler)
		}
		BreakOff(w, r, http.HandlerFunc(s.serve))
	}
}

// BreakOff is an Interceptor that has the work done, and drops the connection halfway through the answer.
func BreakOff(w http.ResponseWriter, r *http.Request, next http.Handler) {
	answer := httptest.NewRecorder()
	next.ServeHTTP(answer, r)
	if body := answer.Body.Bytes(); len(body) > 0 {
		maps.Copy(w.Header(), answer.Header())
		w.WriteHeader(answer.Code)
		_, _ = w.Write(body[:len(body)/2])
		w.(http.Flusher).Flush()
	}
	panic(http.ErrAbortHandler)
}

// Refuse answers with an error of S3.
func Refuse(w http.ResponseWriter, status int, code string) {
	w.WriteHeader(status)
	fmt.Fprintf(w, "<Error><Code>%s</Code><Message>The test server refuses.</Message></Error>", code)
}
