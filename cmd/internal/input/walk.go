package input

import (
	"context"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

var versionControlFolders = []string{".git", ".hg", ".svn", ".bzr", ".jj", "_darcs", ".pijul", "CVS"}

// output is the file or folder being written, which must never be read.
type output struct {
	info       fs.FileInfo // nil if it does not exist yet
	path       string      // with links resolved
	tempPrefix string
}

const tempSuffix = ".ftsblob-tmp"

func newOutput(name string) output {
	if name == "" || name == stdinPath {
		return output{}
	}
	o := output{tempPrefix: "." + filepath.Base(name) + "."}
	o.info, _ = os.Stat(name)
	if folder, err := resolve(filepath.Dir(name)); err == nil {
		o.path = filepath.Join(folder, filepath.Base(name))
	}
	return o
}

// resolve returns an absolute path with no links in it.
func resolve(name string) (string, error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

func (o output) is(info fs.FileInfo) bool { return o.info != nil && os.SameFile(o.info, info) }

func (o output) isAt(resolved string) bool {
	name := filepath.Base(resolved)
	isTemp := o.tempPrefix != "" && strings.HasPrefix(name, o.tempPrefix) && strings.HasSuffix(name, tempSuffix)
	return isTemp || resolved == o.path
}

// walker lists the files below a folder, each folder's names in byte order.
type walker struct {
	ctx    context.Context
	output output
	stats  *Stats
	yield  func(source) bool
	// trees are the resolved folders that are walked: the root, and those that links
	// lead to. A link to a folder that overlaps one of them would repeat files.
	trees []string
}

// walk yields the files below root, with ids that start with prefix.
func walk(ctx context.Context, root, prefix string, out output, stats *Stats) iter.Seq[source] {
	return func(yield func(source) bool) {
		resolved, err := resolve(root)
		if err != nil {
			yield(source{path: root, err: err})
			return
		}
		w := walker{ctx: ctx, output: out, stats: stats, yield: yield, trees: []string{resolved}}
		w.folder(root, resolved, prefix)
	}
}

// The methods below return false once the walk is to stop.

func (w *walker) folder(name, resolved, id string) bool {
	bases, err := sortedNames(name)
	if err != nil {
		return w.yield(source{path: name, id: id, err: err})
	}
	for _, base := range bases {
		if w.ctx.Err() != nil || !w.entry(base, filepath.Join(name, base), filepath.Join(resolved, base), path.Join(id, base)) {
			return false
		}
	}
	return true
}

// sortedNames holds less than os.ReadDir, which counts in a very large folder.
func sortedNames(folder string) ([]string, error) {
	f, err := os.Open(folder)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	names, err := f.Readdirnames(0)
	slices.Sort(names)
	return names, err
}

func (w *walker) entry(base, name, resolved, id string) bool {
	if w.output.isAt(resolved) {
		return true
	}
	info, err := os.Lstat(name)
	isLink := err == nil && info.Mode()&fs.ModeSymlink != 0
	if err == nil && !info.Mode().IsRegular() {
		info, err = os.Stat(name)
	}
	switch {
	case err != nil && !isLink:
		return w.yield(source{path: name, id: id, err: err})
	case err != nil:
		w.stats.SkippedOther++
	case w.output.is(info):
	case base == ".git", info.IsDir() && slices.Contains(versionControlFolders, base):
		w.stats.SkippedVCS++ // in a worktree or submodule, .git is a file
	case info.Mode().IsRegular():
		return w.yield(source{path: name, id: id, size: info.Size()})
	case !info.IsDir():
		w.stats.SkippedOther++
	case isLink:
		return w.linkedFolder(name, id)
	default:
		return w.folder(name, resolved, id)
	}
	return true
}

func (w *walker) linkedFolder(name, id string) bool {
	target, err := resolve(name)
	overlaps := func(tree string) bool { return contains(tree, target) || contains(target, tree) }
	if err != nil || slices.ContainsFunc(w.trees, overlaps) {
		w.stats.SkippedOther++
		return true
	}
	w.trees = append(w.trees, target)
	return w.folder(name, target, id)
}

func contains(folder, name string) bool {
	relative, err := filepath.Rel(folder, name)
	return err == nil && filepath.IsLocal(relative)
}
