package source_test

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/search"
)

// infinoWith returns blobs of one size and one last page, for words of one length.
func infinoWith(t *testing.T, word string) []byte {
	b, err := fts.NewBuilder(t.Context(), fts.Options{Format: blob.Infino})
	require.NoError(t, err)
	defer b.Close()
	body, err := b.RegisterColumn(fts.Column{Name: "body"})
	require.NoError(t, err)
	for doc := range uint32(5000) {
		require.NoError(t, b.AddDoc(body, doc, fmt.Appendf(nil, "%s n%d", word, doc)))
	}
	data, _, err := b.Finish()
	require.NoError(t, err)
	return data
}

func TestURLsThatDifferOnlyInTheirQueryShareNoPages(t *testing.T) {
	blobs := map[string][]byte{"cat": infinoWith(t, "cat"), "dog": infinoWith(t, "dog")}
	changed := time.Now()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "", changed, bytes.NewReader(blobs[r.URL.RawQuery]))
	}))
	defer server.Close()
	var opener source.Opener
	defer opener.Close()
	readers := map[string]*blob.Reader{}
	for word := range blobs {
		r, err := opener.Blob(t.Context(), server.URL+"/download?"+word, blob.OpenOptions{})
		require.NoError(t, err)
		readers[word] = r
	}
	for word, r := range readers {
		count, err := search.New(r).Count(t.Context(), search.Query{Text: word})
		require.NoError(t, err)
		assert.EqualValues(t, 5000, count, word)
	}
}
