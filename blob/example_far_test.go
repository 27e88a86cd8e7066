package blob_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/search"
)

// web is a blob.Storage whose names are URLs.
type web struct{}

func (web) ReadRange(ctx context.Context, url string, offset, length int64) (got blob.Range, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return got, err
	}
	request.Header.Set("Range", fmt.Sprintf("bytes=%d-%d", offset, offset+length-1))
	if offset < 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d", offset))
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return got, err
	}
	defer response.Body.Close()
	switch response.StatusCode {
	case http.StatusNotFound:
		return got, fs.ErrNotExist
	case http.StatusRequestedRangeNotSatisfiable: // the file is empty, or was replaced by a shorter one
		return got, nil
	}
	var first, last int64
	if _, err := fmt.Sscanf(response.Header.Get("Content-Range"), "bytes %d-%d/%d", &first, &last, &got.FileSize); err != nil {
		return got, fmt.Errorf("the server answered %s, and no range", response.Status)
	}
	got.Version = response.Header.Get("ETag")
	got.Data, err = io.ReadAll(response.Body)
	return got, err
}

func ExampleStorage() {
	ctx := context.Background()
	check := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	b, err := fts.NewBuilder(ctx, fts.Options{})
	check(err)
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body", Stored: true})
	check(err)
	check(b.SetID(0, []byte("harbour.md")))
	check(b.AddDoc(body, 0, []byte("Harbour lights")))
	data, _, err := b.Finish()
	check(err)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
	}))
	defer server.Close()

	r, err := blob.OpenOptions{}.FromStorage(ctx, web{}, server.URL+"/notes.fts")
	check(err)
	defer r.Close()
	hits, err := search.New(r).Search(ctx, search.Query{Text: "lights"})
	check(err)
	records, err := r.Records(ctx, []uint32{hits[0].Doc}, "body")
	check(err)
	fmt.Printf("%s: %s\n", records[0].ID, records[0].Stored["body"][0])
	// Output: harbour.md: Harbour lights
}
