// Package walk lists the files below a folder, on disk or on object storage, in one order:
// depth first, with each folder's names in byte order.
package walk

import (
	"context"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
)

var versionControlFolders = []string{".git", ".hg", ".svn", ".bzr", ".jj", "_darcs", ".pijul", "CVS"}

// File is one of the files below a folder.
type File struct {
	Path    string
	ID      string // its path below the folder with forward slashes, after the prefix
	Size    int64
	Version string // of an object; "" on disk
	Err     error  // why it, or the folder at Path, cannot be read
}

// Rules say what a walk passes over, and where it counts that.
type Rules struct {
	Outputs Outputs
	// VCS counts version-control folders, and Other looping or dangling links and devices.
	VCS, Other *int64
}

// resolve returns an absolute path with no links in it.
func resolve(name string) (string, error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

// walker lists the files below a folder, each folder's names in byte order.
type walker struct {
	Rules
	ctx   context.Context
	yield func(File) bool
	// trees are the resolved folders that are walked: the root, and those that links
	// lead to. A link to a folder that overlaps one of them would repeat files.
	trees []string
}

// Folder yields the files below root, with ids that start with prefix.
func Folder(ctx context.Context, root, prefix string, rules Rules) iter.Seq[File] {
	return func(yield func(File) bool) {
		resolved, err := resolve(root)
		if err != nil {
			yield(File{Path: root, Err: err})
			return
		}
		w := walker{Rules: rules, ctx: ctx, yield: yield, trees: []string{resolved}}
		w.folder(root, resolved, prefix)
	}
}

// The methods below return false once the walk is to stop.

func (w *walker) folder(name, resolved, id string) bool {
	bases, err := sortedNames(name)
	if err != nil {
		return w.yield(File{Path: name, ID: id, Err: err})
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
	if w.Outputs.holdAt(resolved) {
		return true
	}
	info, err := os.Lstat(name)
	isLink := err == nil && info.Mode()&fs.ModeSymlink != 0
	if err == nil && !info.Mode().IsRegular() {
		info, err = os.Stat(name)
	}
	switch {
	case err != nil && !isLink:
		return w.yield(File{Path: name, ID: id, Err: err})
	case err != nil:
		*w.Other++
	case w.Outputs.Hold(info):
	case base == ".git", info.IsDir() && slices.Contains(versionControlFolders, base):
		*w.VCS++ // in a worktree or submodule, .git is a file
	case info.Mode().IsRegular():
		return w.yield(File{Path: name, ID: id, Size: info.Size()})
	case !info.IsDir():
		*w.Other++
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
		*w.Other++
		return true
	}
	w.trees = append(w.trees, target)
	return w.folder(name, target, id)
}

func contains(folder, name string) bool {
	relative, err := filepath.Rel(folder, name)
	return err == nil && filepath.IsLocal(relative)
}
