package object

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/ftsblob/ftsblob/internal/atomicfile"
	"github.com/ftsblob/ftsblob/internal/fault"
)

var errNotPlain = errors.New("it is not a plain file")

func localInfo(info fs.FileInfo) Info {
	return Info{Size: info.Size(), Version: strconv.FormatInt(info.ModTime().UnixNano(), 10)}
}

func statLocal(path string) (Info, error) {
	if err := CheckScheme(path); err != nil {
		return Info{}, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return Info{}, err
	}
	if !info.Mode().IsRegular() {
		return Info{}, named("open", path, errNotPlain)
	}
	return localInfo(info), nil
}

// localStream reads a range of one version of a file.
type localStream struct {
	ctx         context.Context
	want        File
	file        *os.File
	offset, end int64
}

func openLocal(ctx context.Context, f File, offset, end int64) (io.ReadCloser, error) {
	file, err := os.Open(f.Name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, named("read", f.Name, errRemoved)
	} else if err != nil {
		return nil, err
	}
	s := &localStream{ctx, f, file, offset, end}
	if err := s.check(); err != nil {
		file.Close()
		return nil, err
	}
	return s, nil
}

func (s *localStream) check() error {
	info, err := s.file.Stat()
	if err == nil && !s.want.accepts(localInfo(info)) {
		err = named("read", s.want.Name, ErrChanged)
	}
	return cmp.Or(err, s.ctx.Err())
}

func (s *localStream) Read(p []byte) (int, error) {
	if s.offset >= s.end {
		return 0, io.EOF
	}
	n, err := s.file.ReadAt(p[:min(int64(len(p)), s.end-s.offset)], s.offset)
	if err := s.check(); err != nil { // afterwards, to vouch for these very bytes
		return 0, err
	}
	if errors.Is(err, io.EOF) {
		err = named("read", s.want.Name, ErrChanged)
	}
	s.offset += int64(n)
	return n, err
}

func (s *localStream) Close() error { return s.file.Close() }

func listLocal(ctx context.Context, folder string, each func(Entry) bool) error {
	if err := CheckScheme(folder); err != nil {
		return err
	}
	root := filepath.Clean(folder) + string(filepath.Separator) // so that it may be a link
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		var info fs.FileInfo
		if err == nil && !entry.IsDir() {
			info, err = os.Stat(path)
		}
		if errors.Is(err, fs.ErrNotExist) { // it was removed meanwhile
			return nil
		}
		if err != nil || info == nil || !info.Mode().IsRegular() {
			return cmp.Or(err, ctx.Err())
		}
		below, err := filepath.Rel(root, path)
		if err == nil && !each(Entry{filepath.ToSlash(below), localInfo(info)}) {
			return fs.SkipAll
		}
		return cmp.Or(err, ctx.Err())
	})
}

func writeLocal(ctx context.Context, path string, o WriteOptions, fill func(io.Writer) error) error {
	if err := CheckScheme(path); err != nil {
		return err
	}
	whole := func(w io.Writer) error {
		if err := fill(w); err != nil {
			return err
		}
		return cmp.Or(ctx.Err(), checkLocalConditions(path, o))
	}
	if o.Like == "" {
		return atomicfile.Write(path, whole)
	}
	return atomicfile.Target{Folder: fault.FolderAt(filepath.Dir(path)), Name: filepath.Base(path), Like: o.Like}.Write(whole)
}

func checkLocalConditions(path string, o WriteOptions) error {
	if !o.IfAbsent && o.IfVersion == "" {
		return nil
	}
	old, err := statLocal(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if o.IfAbsent && err == nil || o.IfVersion != "" && o.IfVersion != old.Version {
		return named("write", path, ErrConflict)
	}
	return nil
}

func probeLocal(path string) error {
	if err := CheckScheme(path); err != nil {
		return err
	}
	return atomicfile.Probe(path)
}

func removeLocal(path string) error {
	if err := CheckScheme(path); err != nil {
		return err
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
