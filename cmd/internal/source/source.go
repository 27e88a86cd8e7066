// Package source opens the blob or the segment folder that a command is given by name: a
// local path, or a URL. A URL is a folder if it ends in a slash.
package source

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/filepool"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

const defaultMemory = 128 << 20

// Opener opens sources, and closes them all in the end. The zero value is ready, and suits a pass
// over any number of them: it maps no blob, and keeps few files open. It is for one goroutine.
type Opener struct {
	// Memory is for what is fetched from all URLs together; zero for 128 MiB. See Share.
	Memory int64
	// Mapped is quicker to search, but lets the process grow with a local blob.
	Mapped bool

	cache  *blob.Cache
	files  filepool.Pool
	opened []io.Closer
}

// Share splits a budget, or the default for zero, between an Opener of some names and the work on
// them. Local names need none.
func Share(budget int64, names ...string) (reading, rest int64) {
	if !slices.ContainsFunc(names, object.IsURL) {
		return 0, budget
	}
	const parts = 4
	budget = cmp.Or(budget, blob.DefaultMemory)
	return budget / parts, max(budget-budget/parts, blob.MinMemory)
}

// IsFolder reports whether a name is for Folder, and not for Blob.
func IsFolder(name string) bool {
	if object.IsURL(name) {
		return strings.HasSuffix(object.Show(name), "/")
	}
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// Blob opens one. All reads of a URL give up when ctx ends, and a long pass reads ahead.
func (o *Opener) Blob(ctx context.Context, name string, options blob.OpenOptions) (r *blob.Reader, err error) {
	if object.IsURL(name) {
		r, err = o.farBlob(ctx, name, options)
	} else {
		r, err = o.localBlob(name, options)
	}
	if err != nil {
		return nil, err
	}
	o.opened = append(o.opened, r)
	return r.WithContext(ctx), nil
}

func (o *Opener) localBlob(path string, options blob.OpenOptions) (*blob.Reader, error) {
	if err := object.CheckScheme(path); err != nil {
		return nil, err
	}
	if o.Mapped {
		return options.Open(path)
	}
	f, err := o.files.Add(path)
	if err != nil {
		return nil, err
	}
	r, err := options.FromReaderAt(f, f.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func (o *Opener) farBlob(ctx context.Context, url string, options blob.OpenOptions) (*blob.Reader, error) {
	shown := object.Show(url)
	if IsFolder(url) {
		return nil, fmt.Errorf("%s ends in a slash, so it names a segment folder, and a blob is needed here", shown)
	}
	options.Cache = o.sharedCache()
	r, err := options.FromStorage(ctx, storage{url}, shown)
	if err == nil {
		return r, nil
	}
	if mayBeFolder(err) {
		if _, statErr := object.Stat(ctx, object.Join(url, segmentdir.Manifest)); statErr == nil {
			return nil, fmt.Errorf("%s is a segment folder, so end it with a slash: %s/", shown, shown)
		}
	}
	if _, isNamed := errors.AsType[*fs.PathError](err); isNamed {
		return nil, err
	}
	return nil, fmt.Errorf("%s: %w", shown, err)
}

// mayBeFolder knows how servers answer for a folder: with nothing, a refusal, or a page that lists it.
func mayBeFolder(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, blob.ErrNotBlob)
}

// Folder opens the last commit of a segment folder.
func (o *Opener) Folder(ctx context.Context, name string) (s *segment.Snapshot, err error) {
	if object.IsURL(name) {
		s, err = segment.OpenOptions{Cache: o.sharedCache()}.FromStorage(ctx, storage{name}, object.Show(name))
	} else {
		s, err = segment.Open(name)
	}
	if err == nil {
		o.opened = append(o.opened, s)
	}
	return s, err
}

func (o *Opener) sharedCache() *blob.Cache {
	if o.cache == nil {
		// The other half is for reads in flight, and for blocks that the collector has yet to free.
		o.cache = blob.NewCache(cmp.Or(o.Memory, defaultMemory) / 2)
	}
	return o.cache
}

// Close closes all that was opened. It has nothing to report, since that was only read.
func (o *Opener) Close() {
	for _, opened := range o.opened {
		opened.Close()
	}
	o.opened = nil
	o.files.Close()
}

// storage reads a URL, or the files below it. The library knows them only as object.Show
// spells them, so none of its errors can hold a secret.
type storage struct{ url string }

func (s storage) ReadRange(ctx context.Context, name string, offset, length int64) (blob.Range, error) {
	url := s.url
	if below := strings.TrimPrefix(name, object.Show(url)); below != "" {
		url = object.Join(url, below)
	}
	data, info, err := object.ReadRange(ctx, url, offset, length)
	got := blob.Range{Data: data, FileSize: info.Size}
	if info.Version != "" {
		// Two URLs that differ only in their query have one name, and must not share pages in the cache.
		got.Version = fmt.Sprintf("%x %s", sha256.Sum256([]byte(url)), info.Version)
	}
	return got, err
}
