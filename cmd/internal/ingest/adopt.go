package ingest

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/internal/fspath"
)

// The first release noted no files. This file works out which documents of such a
// folder came from which input, by their ids and by what is on disk. One that is in
// doubt goes to no input, and so is never deleted.

// unlisted is an input whose mark has no files.
type unlisted struct {
	mark   *Mark
	path   string
	prefix string
	// isOpaque is set if there is no telling which ids it gave.
	isOpaque bool
}

// adopt lists the files of those inputs of this run that have no list yet.
func (a *Adder) adopt() error {
	if !slices.ContainsFunc(a.marks, isUnlisted) {
		return nil
	}
	inputs, singleFiles := a.unlistedInputs()
	var doubts int64
	err := eachID(a.Writer, func(id []byte) error {
		hash := xxh3.Hash(id)
		if _, isListed := a.roster[hash]; isListed || string(id) == stdinPath {
			return nil
		}
		owner := singleFiles[validText(string(id))]
		if owner == nil {
			owner = ownerOf(string(id), inputs)
		}
		switch {
		case owner == nil:
			doubts++
		case slices.Contains(a.marks, owner):
			a.roster[hash] = holding{owner: owner, digest: unknownDigest}
		}
		return nil
	})
	if doubts > 0 && a.Sync {
		a.warn("an earlier release added %s that may be from another input; --sync deletes none of them", cli.Count(doubts, "document"))
	}
	for _, in := range inputs {
		if slices.Contains(a.marks, in.mark) {
			in.mark.Prefix = []byte(in.prefix)
		}
	}
	return err
}

func isUnlisted(mark *Mark) bool { return mark != nil && mark.Files == nil && mark.Records > 0 }

// unlistedInputs returns those that were one file apart, by its id.
func (a *Adder) unlistedInputs() (inputs []unlisted, singleFiles map[string]*Mark) {
	singleFiles = map[string]*Mark{}
	for _, key := range slices.Sorted(maps.Keys(a.ledger.Inputs)) {
		mark := a.ledger.Inputs[key]
		if !isUnlisted(mark) {
			continue
		}
		in := unlisted{mark: mark, path: pathOfKey(key)}
		index := slices.Index(a.marks, mark)
		switch isDirectory := isFolder(in.path); {
		case !isDirectory && mark.Records == 1 && mark.FirstFile != "":
			singleFiles[mark.FirstFile] = mark
			continue
		case isDirectory && mark.FirstFile != "":
			in.prefix = guessPrefix(in.path, mark.FirstFile)
		case isDirectory && index >= 0: // with --id path, no first file was noted
			in.prefix = a.prefixOf(index)
		default:
			in.isOpaque = true
		}
		inputs = append(inputs, in)
	}
	return inputs, singleFiles
}

// guessPrefix returns how a folder was named when one of its files got the given id.
func guessPrefix(folder, id string) string {
	if exists(folder, id) {
		return ""
	}
	var byName string
	for i := range len(id) {
		if id[i] != '/' {
			continue
		}
		prefix := id[:i+1]
		if resolved, _ := fspath.Resolve(prefix); resolved == folder {
			return prefix
		}
		// The command may have been run from somewhere else.
		if filepath.Base(prefix) == filepath.Base(folder) && (byName == "" || exists(folder, id[i+1:])) {
			byName = prefix
		}
	}
	return byName
}

// ownerOf returns the one input that has the file of an id. If none has, the file
// is gone from the input with the longest prefix that fits.
func ownerOf(id string, inputs []unlisted) *Mark {
	var having []*Mark
	var closest *unlisted
	var anyOpaque bool
	for i, in := range inputs {
		below, fits := strings.CutPrefix(id, in.prefix)
		switch {
		case in.isOpaque:
			anyOpaque = true
		case !fits:
		case exists(in.path, below):
			having = append(having, in.mark)
		case closest == nil || len(in.prefix) > len(closest.prefix):
			closest = &inputs[i]
		}
	}
	switch {
	case len(having) == 1:
		return having[0]
	case len(having) > 1 || anyOpaque || closest == nil:
		return nil
	}
	return closest.mark
}

// exists is true also of a file that cannot be looked for.
func exists(folder, below string) bool {
	_, err := os.Lstat(filepath.Join(folder, filepath.FromSlash(below)))
	return err == nil || errors.Is(err, fs.ErrPermission)
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
