package input

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input/walk"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/internal/fspath"
)

// plan is what the paths turn out to be. It holds no list of a folder's files,
// which may be millions: a folder is walked once to plan, and again to read.
type plan struct {
	roots      []root
	outputs    walk.Outputs
	wholeFiles bool  // each file is one document
	totalBytes int64 // 0 if unknown
}

// root is one of the paths given.
type root struct {
	source
	isFolder bool
	// picks chooses the files of a folder that hold records. If it is nil, each
	// file is a document. It sets the error of a file of which it cannot tell.
	picks func(file *source) bool
}

func (r *Reader) plan(paths []string) (*plan, error) {
	if len(paths) == 0 {
		return nil, errors.New("no input is given")
	}
	if i := slices.Index(paths, stdinPath); i >= 0 && slices.Contains(paths[i+1:], stdinPath) {
		return nil, errors.New("standard input is given twice")
	}
	p := &plan{outputs: walk.NewOutputs(r.options.Output, r.options.Work), wholeFiles: r.options.Format == FormatFiles}
	for _, name := range paths {
		r.at = position{name: source{path: object.Show(name)}.name()}
		if err := object.CheckScheme(name); err != nil {
			return nil, err
		}
		found, err := r.examine(name, p.outputs)
		if err != nil {
			return nil, r.locate(err)
		}
		if found.isFolder && len(paths) == 1 {
			found.id = "" // with several, the folder's name keeps the ids apart
		}
		p.roots = append(p.roots, found)
		p.wholeFiles = p.wholeFiles || found.holdsDocuments()
		p.totalBytes += found.size
	}
	for _, given := range p.roots {
		if given.size < 0 {
			p.totalBytes = 0
		}
		if p.wholeFiles && r.options.Format != FormatFiles && !given.holdsDocuments() {
			return nil, fmt.Errorf("%s holds records, and another input is a folder of documents; --input-format files makes one document of every file",
				position{name: given.name()})
		}
	}
	if p.wholeFiles {
		return p, r.options.checkPlainText(FormatFiles)
	}
	return p, r.ctx.Err()
}

// canBeReadTwice reports whether every input is a file or a folder with a name of its own.
func (p *plan) canBeReadTwice() bool { return !slices.ContainsFunc(p.roots, root.isReadOnce) }

func (r root) isReadOnce() bool {
	if r.url != "" {
		return false
	}
	target, _ := fspath.Follow(r.path)
	_, isDescriptor := fspath.DescriptorAt(target)
	return r.path == stdinPath || r.size < 0 || isDescriptor
}

func (r root) holdsDocuments() bool { return r.isFolder && r.picks == nil }

func (r *Reader) examine(name string, out walk.Outputs) (root, error) {
	if object.IsURL(name) {
		return r.examineURL(name, out)
	}
	found := root{source: source{path: name, id: path.Clean(filepath.ToSlash(name)), size: -1}}
	info, err := r.stat(name)
	switch {
	case info == nil:
		return found, err
	case out.Hold(info) && (info.IsDir() || info.Mode().IsRegular()):
		return found, errIsOutput
	case info.Mode().IsRegular():
		found.size = info.Size()
	case info.IsDir() && name != stdinPath:
		found.isFolder = true
		err = r.survey(&found, out)
	}
	return found, err
}

var errIsOutput = errors.New("this input is also the output; choose another output")

// examineURL takes an s3:// name for a key if there is one, and else for a prefix.
func (r *Reader) examineURL(name string, out walk.Outputs) (root, error) {
	shown := object.Show(name)
	found := root{source: source{path: shown, url: name, id: strings.TrimSuffix(shown, "/")}}
	scheme, rest, _ := strings.Cut(shown, "://")
	_, key, _ := strings.Cut(rest, "/")
	isS3 := strings.EqualFold(scheme, "s3")
	switch {
	case out.AreURL(name):
		return found, errIsOutput
	case isS3 && name != shown:
		return found, errors.New("an s3:// URL takes no user, password or signature; the keys come from the AWS settings")
	case !isS3 || key != "" && !strings.HasSuffix(key, "/"):
		info, err := object.Stat(r.ctx, name)
		found.size, found.version = info.Size, info.Version
		if !isS3 || !errors.Is(err, fs.ErrNotExist) {
			return found, err
		}
	}
	found.isFolder = true
	for _, err := range object.List(r.ctx, name) {
		if err == nil {
			err = r.survey(&found, out)
		}
		return found, err
	}
	return found, errNoSuchKey
}

var errNoSuchKey = fmt.Errorf("%w, as a key or as a prefix of keys", fs.ErrNotExist)

// stat returns nothing for a standard input that is no file.
func (r *Reader) stat(name string) (fs.FileInfo, error) {
	if name != stdinPath {
		return os.Stat(name)
	}
	if file, ok := r.options.Stdin.(*os.File); ok {
		return file.Stat()
	}
	return nil, nil
}

// inputs yields the files to read, in order, and counts those it passes over.
func (p *plan) inputs(ctx context.Context, stats *Stats) iter.Seq[source] {
	return func(yield func(source) bool) {
		for i, given := range p.roots {
			files := slices.Values([]source{given.source})
			if given.isFolder {
				prefix := given.id
				if given.picks != nil {
					prefix = ""
				}
				files = filesBelow(ctx, given.path, prefix, p.outputs, stats)
			}
			for file := range files {
				file.root = i
				file.wholeFile = p.wholeFiles
				file.isShard = given.picks != nil
				if given.picks != nil && file.err == nil && !given.picks(&file) && file.err == nil {
					stats.SkippedOther++
				} else if !yield(file) {
					return
				}
			}
		}
	}
}

// filesBelow yields the files of a folder, with ids that start with prefix.
func filesBelow(ctx context.Context, folder, prefix string, out walk.Outputs, stats *Stats) iter.Seq[source] {
	rules := walk.Rules{Outputs: out, VCS: &stats.SkippedVCS, Other: &stats.SkippedOther}
	files := walk.Folder
	isURL := object.IsURL(folder)
	if isURL {
		files = walk.Prefix
	}
	return func(yield func(source) bool) {
		for file := range files(ctx, folder, prefix, rules) {
			found := source{path: file.Path, id: file.ID, size: file.Size, version: file.Version, err: file.Err}
			if isURL {
				found.url = file.Path
			}
			if !yield(found) {
				return
			}
		}
	}
}
