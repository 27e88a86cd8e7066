package ingest

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/ftsblob/ftsblob/fts/segment"
)

// roster knows, of each document that is a file, which input it came from and what
// was in it. It goes by the hash of the id, so the note names no file that was deleted.
type roster map[uint64]holding

// holding is a file as the folder has it.
type holding struct {
	// owner is the mark of its input.
	owner *Mark
	// digest is that of its record, or unknownDigest.
	digest uint64
	// seen is set once this run has come across the file.
	seen bool
}

const unknownDigest = 0

// In Mark.Files, a file is the hash of its id and then its digest, both little-endian.
const (
	hashBytes = 8
	fileBytes = 2 * hashBytes
)

func readRoster(l *Ledger) roster {
	r := roster{}
	for _, mark := range l.Inputs {
		for file := range slices.Chunk(mark.Files, fileBytes) {
			r[binary.LittleEndian.Uint64(file)] = holding{owner: mark, digest: binary.LittleEndian.Uint64(file[hashBytes:])}
		}
	}
	return r
}

// writeTo undoes readRoster. The files are in order, so that the same ones give the same note.
func (r roster) writeTo(l *Ledger) {
	hashes := make([]uint64, 0, len(r))
	counts := map[*Mark]int{}
	for hash, file := range r {
		hashes = append(hashes, hash)
		counts[file.owner]++
	}
	for _, mark := range l.Inputs {
		mark.Files = slices.Grow(mark.Files[:0], counts[mark]*fileBytes)
	}
	slices.Sort(hashes)
	for _, hash := range hashes {
		file := r[hash]
		file.owner.Files = binary.LittleEndian.AppendUint64(file.owner.Files, hash)
		file.owner.Files = binary.LittleEndian.AppendUint64(file.owner.Files, file.digest)
	}
}

// forgetDeleted leaves only the files that the folder still has.
func (r roster) forgetDeleted(w *segment.Writer) error {
	err := eachID(w, func(id []byte) error {
		r.see(xxh3.Hash(id))
		return nil
	})
	for hash, file := range r {
		if file.seen {
			file.seen = false
			r[hash] = file
		} else {
			delete(r, hash)
		}
	}
	return err
}

func (r roster) see(hash uint64) {
	if file, found := r[hash]; found {
		file.seen = true
		r[hash] = file
	}
}

// eachGone calls use for each document of inputs that were read to their end, and
// did not have its file.
func (r roster) eachGone(w *segment.Writer, inputs []*Mark, use func(id []byte, owner *Mark) error) error {
	wasRead := map[*Mark]bool{}
	for _, mark := range inputs {
		wasRead[mark] = true
	}
	isGone := func(file holding) bool { return file.owner != nil && wasRead[file.owner] && !file.seen }
	if !r.has(isGone) { // which spares most runs a pass over the folder
		return nil
	}
	return eachID(w, func(id []byte) error {
		if file := r[xxh3.Hash(id)]; isGone(file) {
			return use(id, file.owner)
		}
		return nil
	})
}

func (r roster) has(wanted func(holding) bool) bool {
	for _, file := range r {
		if wanted(file) {
			return true
		}
	}
	return false
}

// eachID calls use for the ids of the live documents. It may delete them.
func eachID(w *segment.Writer, use func(id []byte) error) error {
	snapshot, err := w.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Close()
	for _, in := range snapshot.MergeInputs() {
		err = cmp.Or(err, in.Reader.EachID(func(doc uint32, id []byte) error {
			if _, isDead := slices.BinarySearch(in.Drop, doc); isDead || len(id) == 0 {
				return nil
			}
			return use(id)
		}))
	}
	return err
}
