package object

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/ftsblob/ftsblob/cmd/internal/object/internal/retry"
)

var (
	errNoSuchRange = errors.New("the server has no such range")
	errRemoved     = worded{"it has been removed since it was first read", []error{ErrChanged, fs.ErrNotExist}}
)

// worded is an error of the given kinds, in words of its own.
type worded struct {
	words string
	kinds []error
}

func (w worded) Error() string   { return w.words }
func (w worded) Unwrap() []error { return w.kinds }

// refusal is an answer that is no success.
type refusal struct {
	status int
	// code and message are those of S3, if it gave any.
	code, message string
}

func (r refusal) Error() string {
	if r.code == "NoSuchBucket" {
		return "no such bucket"
	}
	if r.code == "NoSuchKey" {
		return "no such object"
	}
	words := strings.TrimSpace(fmt.Sprintf("the server answered %d %s", r.status, http.StatusText(r.status)))
	if r.code != "" {
		words += fmt.Sprintf(" (%.60s)", r.code)
	}
	if r.message != "" {
		words += fmt.Sprintf(": %.300s", ShowAll(strings.TrimSuffix(r.message, ".")))
	}
	return words
}

// Unwrap returns the kind of the refusal. A missing bucket is not fs.ErrNotExist, which callers take for a place that is free.
func (r refusal) Unwrap() error {
	switch r.status {
	case http.StatusNotFound, http.StatusGone:
		if r.code != "NoSuchBucket" && r.code != "NoSuchUpload" {
			return fs.ErrNotExist
		}
	case http.StatusUnauthorized, http.StatusForbidden:
		return fs.ErrPermission
	case http.StatusRequestedRangeNotSatisfiable:
		return errNoSuchRange
	case http.StatusPreconditionFailed:
		return ErrConflict
	}
	return nil
}

func (r refusal) isPassing() bool {
	switch r.code {
	case "InternalError", "SlowDown", "ServiceUnavailable", // which may also follow a 200
		"RequestTimeout", "IncompleteBody", "BadDigest", "OperationAborted", "ConditionalRequestConflict":
		return true
	}
	return r.status == http.StatusRequestTimeout || r.status == http.StatusTooManyRequests ||
		r.status >= http.StatusInternalServerError && r.status != http.StatusNotImplemented
}

// judged marks the refusal if it is passing.
func (r refusal) judged(header http.Header) error {
	if !r.isPassing() {
		return r
	}
	seconds, _ := strconv.ParseUint(header.Get("Retry-After"), 10, 16)
	return retry.Passing{Err: r, Pause: time.Duration(seconds) * time.Second}
}

// unanswered rewords the error of a request that got no answer, which may quote URLs, and marks it if it is passing.
func unanswered(err error) error {
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	words := ShowAll(err.Error())
	if strings.Contains(words, "Location header") { // it quotes what need not look like a URL
		return errors.New("the server redirects to a malformed URL")
	}
	if errors.Is(err, io.EOF) {
		words = "the server closed the connection"
	}
	lookup, isLookup := errors.AsType[*net.DNSError](err)
	_, isCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	_, isRedirect := errors.AsType[badRedirect](err)
	if isLookup && lookup.IsNotFound || isCertificate || isRedirect || errors.Is(err, http.ErrSchemeMismatch) {
		return errors.New(words)
	}
	return retry.Passing{Err: errors.New(words)}
}

// brokenBody is for a body that ended early. It hides io.EOF and its like, which callers take for the end of the file.
func brokenBody(err error) error {
	return retry.Passing{Err: errors.New("the answer broke off: " + ShowAll(err.Error()))}
}
