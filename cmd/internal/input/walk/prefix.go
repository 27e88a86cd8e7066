package walk

import (
	"container/heap"
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// Prefix is Folder for an s3:// URL. An error is the last thing that it yields.
func Prefix(ctx context.Context, root, prefix string, rules Rules) iter.Seq[File] {
	if prefix != "" {
		prefix += "/"
	}
	outputs := rules.Outputs.inside(root)
	list := func(folder string) listing { return object.List(ctx, object.Join(root, folder)) }
	return func(yield func(File) bool) {
		var lastVCS string
		for entry, err := range inWalkOrder(list, "", mostWaiting) {
			if err != nil {
				yield(File{Path: root, Err: err})
				return
			}
			file := File{Path: object.Join(root, entry.Name), ID: prefix + entry.Name, Size: entry.Size, Version: entry.Version}
			switch vcs := versionControlIn(entry.Name); {
			case outputs.holdURL(file.Path), isHadoopMarker(entry), vcs != "" && vcs == lastVCS:
			case vcs != "":
				*rules.VCS++
				lastVCS = vcs
			case !yield(file):
				return
			}
		}
	}
}

// isHadoopMarker is true for what its older file systems store for a folder.
func isHadoopMarker(e object.Entry) bool {
	return e.Size == 0 && strings.HasSuffix(e.Name, "_$folder$")
}

// versionControlIn returns the path of the version-control folder that holds a file, or "".
func versionControlIn(name string) string {
	end := 0
	for base := range strings.SplitSeq(name, "/") {
		end += len(base)
		if base == ".git" || end < len(name) && slices.Contains(versionControlFolders, base) {
			return name[:end]
		}
		end++
	}
	return ""
}

// listing has the files below a folder, in the byte order of their whole paths.
type listing = iter.Seq2[object.Entry, error]

// mostWaiting is how many files may wait for a folder that a listing has not reached.
const mostWaiting = 10_000

// inWalkOrder yields the files of a folder, which is "" or ends in a slash, in the order
// of a walk. That has "a/b" before "a.txt", where a listing has it after, since "." is less
// than "/". So a file waits until the listing has passed each folder that could come before
// it. If too many wait, that folder is listed out of turn.
func inWalkOrder(list func(folder string) listing, folder string, mostWaiting int) listing {
	return func(yield func(object.Entry, error) bool) {
		s := sorter{list: list, mostWaiting: mostWaiting, yield: yield}
		for entry, err := range list(folder) {
			if err != nil {
				yield(entry, err)
				return
			}
			entry.Name = folder + entry.Name
			if !s.add(entry, len(folder)) {
				return
			}
		}
		for len(s.waiting) > 0 {
			if !yield(heap.Pop(&s.waiting).(object.Entry), nil) {
				return
			}
		}
	}
}

type sorter struct {
	list        func(folder string) listing
	mostWaiting int
	yield       func(object.Entry, error) bool
	waiting     entryHeap
	walked      []string // the folders that were listed out of turn, and are still ahead
}

// add takes the next file of the listing, whose names all share their first bytes. It
// returns false once the walk is to stop.
func (s *sorter) add(listed object.Entry, shared int) bool {
	s.walked = slices.DeleteFunc(s.walked, func(folder string) bool { return hasPassed(listed.Name, folder) })
	if slices.ContainsFunc(s.walked, func(folder string) bool { return strings.HasPrefix(listed.Name, folder) }) {
		return true
	}
	heap.Push(&s.waiting, listed)
	for len(s.waiting) > 0 {
		awaited := s.awaitedBy(s.waiting[0].Name, listed.Name, shared)
		switch {
		case awaited == "":
			if !s.yield(heap.Pop(&s.waiting).(object.Entry), nil) {
				return false
			}
		case len(s.waiting) <= s.mostWaiting, strings.HasPrefix(listed.Name, awaited):
			return true
		default:
			s.walked = append(s.walked, awaited)
			for entry, err := range inWalkOrder(s.list, awaited, s.mostWaiting) {
				if !s.yield(entry, err) || err != nil {
					return false
				}
			}
		}
	}
	return true
}

// awaitedBy returns the first folder that would come before a file and is not done, or "".
func (s *sorter) awaitedBy(name, listed string, shared int) string {
	for i := shared; i < len(name); i++ {
		if name[i] >= '/' || i == 0 || name[i-1] == '/' {
			continue
		}
		if folder := name[:i] + "/"; !hasPassed(listed, folder) && !slices.Contains(s.walked, folder) {
			return folder
		}
	}
	return ""
}

func hasPassed(listed, folder string) bool {
	return listed > folder && !strings.HasPrefix(listed, folder)
}

// comesBefore is the order of a walk, in which a slash is the least byte.
func comesBefore(a, b string) bool {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return a[i] == '/' || b[i] != '/' && a[i] < b[i]
		}
	}
	return len(a) < len(b)
}

type entryHeap []object.Entry

func (h entryHeap) Len() int           { return len(h) }
func (h entryHeap) Less(i, j int) bool { return comesBefore(h[i].Name, h[j].Name) }
func (h entryHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *entryHeap) Push(entry any)    { *h = append(*h, entry.(object.Entry)) }

func (h *entryHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
