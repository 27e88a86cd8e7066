package ingest

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
)

// This file is what an Adder does for inputs of which each file is a document.

// CheckSync refuses inputs that Adder.Sync cannot follow.
func CheckSync(paths []string, r *input.Reader) error {
	for _, path := range paths {
		if !canBeReadAgain(path) {
			return cli.Usagef("--sync takes directories and files, and %s is neither", spellPath(path))
		}
	}
	if !r.IDsArePaths() {
		return cli.Usagef("--sync follows files, and these inputs are read as records; --input-format files makes a document of each file")
	}
	return nil
}

// openRoster needs the marks as the folder has them.
func (a *Adder) openRoster() error {
	a.roster = readRoster(a.ledger)
	if !a.records.IDsArePaths() {
		return nil
	}
	if a.Sync {
		if err := a.roster.forgetDeleted(a.Writer); err != nil {
			return err
		}
	}
	if err := a.adopt(); err != nil {
		return err
	}
	for i, mark := range a.marks {
		if mark == nil || mark.Files != nil {
			continue
		}
		mark.Files = []byte{}
		if mark.Records == 0 {
			mark.Prefix = []byte(a.prefixOf(i))
		}
	}
	return nil
}

// prefixOf returns what this command line puts before the ids of an input's files.
func (a *Adder) prefixOf(index int) string {
	if len(a.Paths) == 1 || !isFolder(a.Paths[index]) {
		return ""
	}
	const anyName = "x"
	prefix, _ := path.Split(path.Join(filepath.ToSlash(a.Paths[index]), anyName))
	return prefix
}

func (a *Adder) listsFiles() bool { return a.records.IDsArePaths() && a.marks[a.current] != nil }

// keepID gives a file the id that it had, however its directory is named now.
func (a *Adder) keepID(record *input.Record) {
	if string(a.read.Prefix) != a.prefix {
		record.ID = slices.Concat(a.read.Prefix, bytes.TrimPrefix(record.ID, []byte(a.prefix)))
	}
}

// isUnchanged reports whether the folder has a file as it is.
func (a *Adder) isUnchanged(id []byte, digest uint64) bool {
	file := a.roster[xxh3.Hash(id)]
	return file.owner == a.marks[a.current] && file.digest == digest && digest != unknownDigest
}

func (a *Adder) see(id []byte) {
	if hash := xxh3.Hash(id); a.roster[hash].owner == a.marks[a.current] {
		a.roster.see(hash)
	}
}

// enlist notes a file that was just added, and tells if it took the place of another input's.
func (a *Adder) enlist(id []byte, digest uint64) {
	hash := xxh3.Hash(id)
	before := a.roster[hash].owner
	a.roster[hash] = holding{owner: a.marks[a.current], digest: digest, seen: true}
	replaced := a.Writer.Stats().Replaced
	if replaced > a.replaced && before != a.marks[a.current] {
		a.displaced++
		if a.displaced == 1 {
			a.warn("%s: %q replaces the document of the same id from %s. Directories keep their files apart if one command first adds them all",
				a.Paths[a.current], id, a.ledger.nameOf(before))
		}
	}
	a.replaced = replaced
}

// settleGone deletes the documents whose files are gone, or without Sync tells of them.
func (a *Adder) settleGone() error {
	if !a.records.IDsArePaths() {
		return nil
	}
	gone := map[*Mark]int64{}
	err := a.roster.eachGone(a.Writer, a.marks, func(id []byte, owner *Mark) error {
		a.Gone++
		gone[owner]++
		if !a.Sync {
			return nil
		}
		delete(a.roster, xxh3.Hash(id))
		_, err := a.Writer.Delete(string(id))
		return err
	})
	for i, mark := range a.marks {
		if gone[mark] > 0 && !a.Sync {
			a.warn("%s: %s, and still among the hits; --sync deletes what is gone", a.Paths[i], spellGone(gone[mark]))
		}
		delete(gone, mark) // an input may be named twice
	}
	return err
}

// warnOfLostInputs tells of documents that no Sync reaches. They are not deleted,
// since their input may only be on a disk that is not mounted. It needs a commit first.
func (a *Adder) warnOfLostInputs() {
	var first string
	var files int
	for _, key := range slices.Sorted(maps.Keys(a.ledger.Inputs)) {
		listed := len(a.ledger.Inputs[key].Files) / fileBytes
		if listed > 0 && !exists(pathOfKey(key), ".") {
			first = cmp.Or(first, key)
			files += listed
		}
	}
	if files > 0 {
		a.warn("the folder keeps %s from inputs that are no longer there, such as %s; --sync of an empty directory at that path deletes them",
			cli.Count(files, "document"), first)
	}
}

// adviseSync reads the rest of the current input, to say how many of its files are gone.
func (a *Adder) adviseSync(hasMore bool) string {
	const advice = "--sync makes the folder match its files"
	if hasMore && a.seeRest() != nil {
		return advice
	}
	var gone int64
	err := a.roster.eachGone(a.Writer, a.marks[a.current:][:1], func([]byte, *Mark) error {
		gone++
		return nil
	})
	if err != nil || gone == 0 {
		return advice
	}
	return spellGone(gone) + ". " + advice
}

func (a *Adder) seeRest() error {
	for {
		switch record, err := a.records.Next(); {
		case err != nil && !isEnd(err):
			return err
		case err != nil || a.records.Input() != a.current:
			return nil
		default:
			a.see(record.ID)
		}
	}
}

func spellGone(files int64) string {
	if files == 1 {
		return "1 file is gone"
	}
	return fmt.Sprintf("%s are gone", cli.Count(files, "file"))
}
