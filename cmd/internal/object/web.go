package object

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/ftsblob/ftsblob/cmd/internal/object/internal/retry"
)

// idleConnections are kept for each server, since a query makes a hundred or so reads side by side.
const idleConnections = 256

func tuneTransport(t *http.Transport) {
	t.MaxIdleConns = 2 * idleConnections
	t.MaxIdleConnsPerHost = idleConnections
	t.DisableCompression = true
}

var webClient = sync.OnceValue(func() retry.Client {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	tuneTransport(transport)
	return retry.Watched{Client: &http.Client{Transport: transport, CheckRedirect: checkRedirect}}
})

type badRedirect string

func (b badRedirect) Error() string { return string(b) }

func checkRedirect(next *http.Request, earlier []*http.Request) error {
	const maxRedirects = 10
	next.Header.Del("Referer") // it would tell the next server our query
	switch {
	case len(earlier) > maxRedirects:
		return badRedirect("the server redirects without end")
	case next.URL.Scheme != "https" && next.URL.Scheme != earlier[0].URL.Scheme:
		return badRedirect(fmt.Sprintf("the server redirects from %s to %s", earlier[0].URL.Scheme, next.URL.Scheme))
	}
	return nil
}

// webFile is the origin of an http:// or https:// URL.
type webFile struct{ url *url.URL }

func openWeb(name string) (origin, error) {
	parsed, err := url.Parse(name)
	if err != nil || parsed.Host == "" { // err would quote the secrets
		return nil, errors.New("the URL is malformed; it needs a host, and % escapes for odd characters")
	}
	return webFile{parsed}, nil
}

func (webFile) attempts() int { return retry.Attempts }

func (f webFile) get(ctx context.Context, byteRange string) (*http.Response, error) {
	request := &http.Request{Method: http.MethodGet, URL: f.url, Header: http.Header{"Accept-Encoding": {"identity"}}}
	if byteRange != "" {
		request.Header.Set("Range", byteRange)
	}
	response, err := webClient().Do(request.WithContext(ctx))
	if err != nil {
		return nil, unanswered(err)
	}
	if err := f.check(response); err != nil {
		response.Body.Close()
		return nil, err
	}
	return response, nil
}

func (f webFile) check(response *http.Response) error {
	if response.StatusCode != http.StatusOK && response.StatusCode != http.StatusPartialContent {
		return refusal{status: response.StatusCode, code: errorCode(response.Body)}.judged(response.Header)
	}
	encoding := strings.ToLower(response.Header.Get("Content-Encoding"))
	// Some servers say so of a file that is compressed as it lies. They then count its own bytes.
	isAsItLies := encoding == "gzip" && strings.HasSuffix(f.url.Path, ".gz") && response.StatusCode == http.StatusPartialContent
	if encoding != "" && encoding != "identity" && !isAsItLies {
		return fmt.Errorf("the server sends the file with the Content-Encoding %.20q, so its own bytes cannot be read by ranges", encoding)
	}
	return nil
}

// errorCode returns the code of an object store's error. The rest of such a page may repeat the signature.
func errorCode(body io.Reader) string {
	const enough = 16 << 10
	var page struct{ Code string }
	data, _ := io.ReadAll(io.LimitReader(body, enough))
	_ = xml.Unmarshal(data, &page) // any other page has no code
	return page.Code
}
