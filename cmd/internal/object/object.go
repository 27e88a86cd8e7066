// Package object reads and writes files wherever they lie. A name is a local path, or an
// s3://, http:// or https:// URL. HTTP can only be read.
//
// [Stat] and [List] tell sizes and versions, and a [File] reads one version by ranges.
// [Write] replaces an object as a whole or not at all. Passing faults are retried. No
// error holds a secret of a URL, and [Show] spells a name in the same way.
//
// The AWS settings are loaded at the first use of an s3:// name.
package object

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
)

var (
	// ErrChanged is the cause when an object is no longer the version that is being read.
	// If it is gone, the error is also fs.ErrNotExist.
	ErrChanged = errors.New("it has changed since it was first read")
	// ErrConflict is the cause when the condition of a write does not hold.
	ErrConflict = errors.New("another writer was there first")

	errReadOnly = errors.New("HTTP can only be read; write to an s3:// URL or a local path")
	errNoList   = errors.New("a folder cannot be listed over HTTP")
)

// Info tells one version of an object from another.
type Info struct {
	Size int64 `json:"size"`
	// Version is the ETag, without quotes. Where there is none it is the time of change, or else empty.
	Version string `json:"version"`
}

// Entry is a file of a folder.
type Entry struct {
	// Name is below the folder, with slashes.
	Name string
	Info
}

// WriteOptions are the options of Write.
type WriteOptions struct {
	// Memory is for the buffers of an upload, and comes out of the caller's budget. See UploadMemory.
	Memory int64
	// Scratch is the folder for parts that outgrow Memory. The default is the temporary folder.
	Scratch string
	// IfAbsent and IfVersion are conditions on the old object, which fail with ErrConflict.
	// They are atomic on S3. For a local file, the caller holds a lock.
	IfAbsent  bool
	IfVersion string
	// Like names a file beside a local one, whose owner and permissions that gets. The default is the one that it replaces.
	Like string
}

// Stat returns the size and version of an object, or fs.ErrNotExist.
func Stat(ctx context.Context, name string) (Info, error) {
	if !IsURL(name) {
		return statLocal(name)
	}
	// Not HEAD, which a signed URL does not allow, and whose errors have no words.
	info, _, err := fetch(ctx, name, span{start: 0, end: 1})
	return info, named("open", name, err)
}

// List gives all the files of a folder, at any depth, and none if it is not there.
// It holds one page at a time. The keys under a URL come in the server's order.
func List(ctx context.Context, folder string) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		each := func(e Entry) bool { return yield(e, nil) }
		var err error
		switch {
		case isS3(folder):
			err = named("list", folder, listS3(ctx, folder, each))
		case IsURL(folder):
			err = named("list", folder, errNoList)
		default:
			err = listLocal(ctx, folder, each)
		}
		if err != nil {
			yield(Entry{}, err)
		}
	}
}

// Write has fill write an object, which replaces the old one as a whole or not at all.
// An upload goes on while fill writes, and is aborted if either fails.
func Write(ctx context.Context, name string, o WriteOptions, fill func(io.Writer) error) error {
	if !IsURL(name) {
		return writeLocal(ctx, name, o, fill)
	}
	target, err := openTarget(ctx, name)
	if err != nil {
		return named("write", name, err)
	}
	return newUpload(name, target, o).run(ctx, fill)
}

// Probe reports whether Write could start, so that a long job need not find out at
// its end. It leaves the object as it is.
func Probe(ctx context.Context, name string) error {
	if !IsURL(name) {
		return probeLocal(name)
	}
	target, err := openTarget(ctx, name)
	if err == nil {
		err = newUpload(name, target, WriteOptions{}).probe(ctx)
	}
	return named("write", name, err)
}

// Remove removes an object, if it is there.
func Remove(ctx context.Context, name string) error {
	if !IsURL(name) {
		return removeLocal(name)
	}
	target, err := openTarget(ctx, name)
	if err == nil {
		err = target.remove(ctx)
	}
	return named("remove", name, err)
}

// named adds to err, unless it is nil, what was done to which URL.
func named(op, name string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: Show(name), Err: err}
}
