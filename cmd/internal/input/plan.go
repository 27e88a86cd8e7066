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
)

// plan is what the paths turn out to be. It holds no list of a folder's files,
// which may be millions: a folder is walked once to plan, and again to read.
type plan struct {
	roots      []root
	output     output
	wholeFiles bool  // each file is one document
	totalBytes int64 // 0 if unknown
}

// root is one of the paths given.
type root struct {
	source
	isFolder bool
	// isShard picks the files of a folder that hold records. If it is nil, each
	// file is a document.
	isShard func(id string) bool
}

func (r *Reader) plan(paths []string) (*plan, error) {
	if len(paths) == 0 {
		return nil, errors.New("no input is given")
	}
	if i := slices.Index(paths, stdinPath); i >= 0 && slices.Contains(paths[i+1:], stdinPath) {
		return nil, errors.New("standard input is given twice")
	}
	p := &plan{output: newOutput(r.options.Output), wholeFiles: r.options.Format == FormatFiles}
	for _, name := range paths {
		found, err := r.examine(name, p.output)
		if err != nil {
			r.at = position{name: source{path: name}.name()}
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

func (r root) holdsDocuments() bool { return r.isFolder && r.isShard == nil }

func (r *Reader) examine(name string, out output) (root, error) {
	found := root{source: source{path: name, id: path.Clean(filepath.ToSlash(name)), size: -1}}
	info, err := r.stat(name)
	switch {
	case info == nil:
		return found, err
	case out.is(info) && (info.IsDir() || info.Mode().IsRegular()):
		return found, errors.New("this input is also the output; choose another output")
	case info.Mode().IsRegular():
		found.size = info.Size()
	case info.IsDir() && name != stdinPath:
		found.isFolder = true
		found.isShard, found.size = r.survey(name, out)
	}
	return found, nil
}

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

// tally counts files.
type tally struct {
	files, bytes int64
}

func (t *tally) add(file source) {
	t.files++
	t.bytes += file.size
}

// survey decides whether a folder holds shards or documents, and adds up their size.
func (r *Reader) survey(folder string, out output) (isShard func(string) bool, size int64) {
	format := r.options.Format
	isUnmarked := func(id string) bool { return !accompaniesShards(id) }
	isNamedAsShard := func(id string) bool {
		byName := formatByName(id)
		return byName != "" && (format == FormatAuto || format == byName) && isUnmarked(id)
	}
	var all, unmarked, named tally
	for file := range walk(r.ctx, folder, "", out, new(Stats)) {
		all.add(file)
		if isUnmarked(file.id) {
			unmarked.add(file)
		}
		if isNamedAsShard(file.id) {
			named.add(file)
		}
	}

	wantsRecords := format != FormatAuto || r.options.checkPlainText(FormatFiles) != nil
	switch {
	case format == FormatFiles:
	case named.files > 0 && (wantsRecords || named.files == unmarked.files):
		if others := unmarked.files - named.files; others > 0 {
			r.warn(layoutGuess, position{name: folder}, "%d of the files are not named as shards, and are passed over", others)
		}
		return isNamedAsShard, named.bytes
	case wantsRecords:
		return isUnmarked, unmarked.bytes
	case 2*named.files > unmarked.files:
		r.warn(layoutGuess, position{name: folder}, "each file is read as one document, though most look like shards; --columns or --input-format reads their records")
	}
	return nil, all.bytes
}

// accompaniesShards reports whether a file is one that tools and people leave
// beside shards: hidden files, markers such as _SUCCESS, and descriptions.
func accompaniesShards(id string) bool {
	for part := range strings.SplitSeq(id, "/") {
		if strings.HasPrefix(part, ".") || strings.HasPrefix(part, "_") && formatByName(part) == "" {
			return true
		}
	}
	stem, _, _ := strings.Cut(strings.ToLower(path.Base(id)), ".")
	return formatByName(id) == "" && slices.Contains([]string{"readme", "license", "sha256sums", "md5sums"}, stem)
}

// inputs yields the files to read, in order, and counts those it passes over.
func (p *plan) inputs(ctx context.Context, stats *Stats) iter.Seq[source] {
	return func(yield func(source) bool) {
		for i, given := range p.roots {
			files := slices.Values([]source{given.source})
			if given.isFolder {
				prefix := given.id
				if given.isShard != nil {
					prefix = ""
				}
				files = walk(ctx, given.path, prefix, p.output, stats)
			}
			for file := range files {
				file.root = i
				file.wholeFile = p.wholeFiles
				if given.isShard != nil && file.err == nil && !given.isShard(file.id) {
					stats.SkippedOther++
				} else if !yield(file) {
					return
				}
			}
		}
	}
}
