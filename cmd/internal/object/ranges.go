package object

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"strings"
)

// maxUnranged is the most that we read and drop, or hold to learn a size, for a server without ranges.
const maxUnranged = 1 << 20

var (
	errNoRanges = errors.New("the server ignores Range, and the file is too large to read without; download it first")
	errNoSize   = errors.New("the server does not tell the size of the file; download it first")
)

// origin is a far object that can be read.
type origin interface {
	// get makes one attempt. Its response is a success, and an empty byteRange asks for all.
	get(ctx context.Context, byteRange string) (*http.Response, error)
	// attempts is how many faults in a row end the retries.
	attempts() int
}

func openOrigin(ctx context.Context, name string) (origin, error) {
	if isS3(name) {
		return openTarget(ctx, name)
	}
	return openWeb(name)
}

// span is the bytes from start up to end, or else the last ones.
type span struct{ start, end, last int64 }

var whole = span{end: math.MaxInt64}

func (s span) header() string {
	switch {
	case s == whole:
		return ""
	case s.last > 0:
		return fmt.Sprintf("bytes=-%d", s.last)
	}
	return fmt.Sprintf("bytes=%d-%d", s.start, s.end-1)
}

func (s span) within(size int64) (start, end int64) {
	if s.last > 0 {
		return max(size-s.last, 0), size
	}
	return min(s.start, size), min(s.end, size)
}

// answer is a body that has the bytes of an object from start up to end.
type answer struct {
	Info
	body       io.ReadCloser
	start, end int64
}

// ask makes one attempt at a span. The answer starts where that does, and may end sooner or later.
func ask(ctx context.Context, from origin, want span) (answer, error) {
	response, err := from.get(ctx, want.header())
	if err != nil {
		return answer{}, err
	}
	a := answer{body: response.Body, Info: Info{Version: versionOf(response.Header)}}
	if contentRange := response.Header.Get("Content-Range"); contentRange != "" || response.StatusCode == http.StatusPartialContent {
		err = a.placeByRange(contentRange, response.ContentLength)
	} else {
		err = a.placeAsWhole(response)
	}
	if err != nil {
		response.Body.Close()
		return answer{}, err
	}
	return a, a.skipTo(want)
}

func (a *answer) placeByRange(contentRange string, length int64) error {
	if strings.HasSuffix(contentRange, "/*") {
		return errNoSize
	}
	if strings.HasSuffix(contentRange, "/0") { // an empty object has no range that could be spelled right
		return nil
	}
	var last int64
	_, err := fmt.Sscanf(contentRange, "bytes %d-%d/%d", &a.start, &last, &a.Size)
	a.end = last + 1
	if err != nil || a.start < 0 || last < a.start || last >= a.Size || length >= 0 && length != a.end-a.start {
		return fmt.Errorf("the server's Content-Range, %.60q, does not describe what it sent", contentRange)
	}
	return nil
}

func (a *answer) placeAsWhole(response *http.Response) error {
	a.Size = response.ContentLength
	if a.Size < 0 {
		if response.ProtoMajor < 2 && len(response.TransferEncoding) == 0 { // a cut would pass for the end
			return errNoSize
		}
		data, err := io.ReadAll(io.LimitReader(a.body, maxUnranged+1))
		if err != nil {
			return brokenBody(err)
		}
		if len(data) > maxUnranged {
			return errNoSize
		}
		a.body.Close()
		a.body, a.Size = io.NopCloser(bytes.NewReader(data)), int64(len(data))
	}
	a.end = a.Size
	return nil
}

// skipTo drops what comes before a span. It closes the body if it fails.
func (a *answer) skipTo(want span) (err error) {
	start, _ := want.within(a.Size)
	switch {
	case start == a.Size: // nothing is left to read
	case start < a.start || start >= a.end:
		err = fmt.Errorf("the server sent the bytes from %d to %d, and was asked for those from %d", a.start, a.end, start)
	case start-a.start > maxUnranged:
		err = errNoRanges
	default:
		if _, err = io.CopyN(io.Discard, a.body, start-a.start); err != nil {
			err = brokenBody(err)
		}
	}
	if err != nil {
		a.body.Close()
	}
	a.start = start
	return err
}

// versionOf is compared with that of every answer, which also works where If-Match would be ignored or refused.
func versionOf(header http.Header) string {
	tag, changed := header.Get("ETag"), header.Get("Last-Modified")
	if weak, isWeak := strings.CutPrefix(tag, "W/"); isWeak { // other bytes may have the same one
		return strings.TrimSpace(unquote(weak) + " " + changed)
	}
	return cmp.Or(unquote(tag), changed)
}

func unquote(tag string) string { return strings.Trim(tag, `"`) }
