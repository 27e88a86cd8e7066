package plan

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
)

// This file has the stage that seeks an id that two parts share.

// idsStage is its number, where a plan has it.
const idsStage = 1

// idCheckers returns the number of its tasks. Each reads from every part, so there are few.
func (p *Plan) idCheckers() int {
	const (
		partsPerChecker = 16
		mostCheckers    = 256
	)
	if !p.keepsIDs() || p.Parts() == 1 {
		return 0
	}
	return min((p.Parts()+partsPerChecker-1)/partsPerChecker, mostCheckers)
}

// idsChecked is there once a task has found no repeat.
func (p *Plan) idsChecked(number int) string { return p.file(fmt.Sprintf("ids-%d.json", number)) }

// record is a document of a part.
type record struct {
	part int
	doc  uint32
}

// hashedID is an entry of a list of ids, in memory.
type hashedID struct {
	hash      uint64
	part, doc uint32
}

const hashedIDBytes = 16

// idList is a task's share of the list of one part.
type idList struct {
	object.File
	part   int
	starts []uint32 // from the share's first bucket to its end
}

func (t *task) checkIDs(ctx context.Context, number int) error {
	first, end := buckets*number/t.idCheckers(), buckets*(number+1)/t.idCheckers()
	lists := make([]idList, t.Parts())
	err := forEach(ctx, len(lists), func(ctx context.Context, part int) (err error) {
		lists[part], err = t.openIDList(ctx, part, first, end)
		return unfinished(err, 0, part)
	})
	if err != nil {
		return err
	}
	entriesIn := func(first, end int) (sum int64) {
		for _, list := range lists {
			sum += list.entriesIn(first, end)
		}
		return sum
	}
	var ids []hashedID
	for first, end := range stretches(end-first, t.Tuning.Memory/2/hashedIDBytes, entriesIn) {
		ids = resized(ids, entriesIn(first, end))
		if err := readAllIDs(ctx, ids, lists, first, end); err != nil {
			return err
		}
		if err := t.findRepeat(ctx, ids); err != nil {
			return err
		}
	}
	return writeJSON(ctx, t.idsChecked(number), struct{}{})
}

func (t *task) openIDList(ctx context.Context, part, first, end int) (list idList, err error) {
	list = idList{part: part, starts: make([]uint32, end-first+1)}
	if list.File, err = pin(ctx, t.idsFile(part)); err != nil {
		return list, err
	}
	damaged := fmt.Errorf("%s is damaged; remove it, and run the plan again", list.Name)
	if list.Size < startsBytes {
		return list, damaged
	}
	coded := make([]byte, len(list.starts)*startBytes)
	if n, err := list.ReadAt(ctx, coded, int64(first)*startBytes); n < len(coded) {
		return list, err
	}
	if _, err := binary.Decode(coded, binary.LittleEndian, list.starts); err != nil {
		return list, err
	}
	if !slices.IsSorted(list.starts) || list.offsetOf(end-first) > list.Size {
		return list, damaged
	}
	return list, nil
}

func (l idList) entriesIn(first, end int) int64 { return int64(l.starts[end] - l.starts[first]) }

func (l idList) offsetOf(bucket int) int64 { return startsBytes + int64(l.starts[bucket])*entryBytes }

// readAllIDs fills ids with what the lists have in some buckets.
func readAllIDs(ctx context.Context, ids []hashedID, lists []idList, first, end int) error {
	shares := make([][]hashedID, len(lists))
	for i, list := range lists {
		count := list.entriesIn(first, end)
		shares[i], ids = ids[:count], ids[count:]
	}
	return forEach(ctx, len(lists), func(ctx context.Context, i int) error { return lists[i].read(ctx, shares[i], first, end) })
}

func (l idList) read(ctx context.Context, ids []hashedID, first, end int) error {
	if len(ids) == 0 {
		return nil
	}
	stretch, err := l.Open(ctx, l.offsetOf(first), l.offsetOf(end))
	if err != nil {
		return err
	}
	defer stretch.Close()
	entries := bufio.NewReader(stretch)
	entry := make([]byte, entryBytes)
	for i := range ids {
		if _, err := io.ReadFull(entries, entry); err != nil {
			return fmt.Errorf("%s: %w", l.Name, err)
		}
		ids[i] = hashedID{hash: binary.LittleEndian.Uint64(entry), part: uint32(l.part), doc: binary.LittleEndian.Uint32(entry[hashBytes:])}
	}
	return nil
}

// findRepeat sorts ids. Among billions, different ids do share a hash, so it then compares the ids themselves.
func (t *task) findRepeat(ctx context.Context, ids []hashedID) error {
	slices.SortFunc(ids, func(a, b hashedID) int {
		if a.hash != b.hash {
			return cmp.Compare(a.hash, b.hash)
		}
		return cmp.Compare(a.part, b.part)
	})
	for i, one := range ids {
		for _, other := range ids[i+1:] {
			if other.hash != one.hash {
				break
			}
			if err := t.compareIDs(ctx, record{int(one.part), one.doc}, record{int(other.part), other.doc}); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

func (t *task) compareIDs(ctx context.Context, first, second record) error {
	firstID, err := t.idOf(ctx, first)
	if err != nil {
		return err
	}
	secondID, err := t.idOf(ctx, second)
	if err != nil || firstID != secondID {
		return err
	}
	return t.repeatedID(ctx, firstID, first, second)
}

func (t *task) idOf(ctx context.Context, r record) (string, error) {
	opener := source.Opener{Memory: glanceBytes}
	defer opener.Close()
	part, err := opener.Blob(ctx, t.partBlob(r.part), blob.OpenOptions{})
	if err != nil {
		return "", unfinished(err, 0, r.part)
	}
	return part.ID(r.doc)
}

func (t *task) repeatedID(ctx context.Context, id string, first, second record) error {
	return fmt.Errorf("%s: the id %q is repeated; the first is at %s. %s", t.where(ctx, second), id, t.where(ctx, first), ingest.RepeatedIDAdvice)
}

// where reads a part again to find the place of a record, which no blob keeps.
func (t *task) where(ctx context.Context, r record) string {
	byNumber := fmt.Sprintf("record %d of part %d", int64(r.doc)+1, r.part)
	records, err := t.openPart(ctx, r.part, nil)
	if err != nil {
		return byNumber
	}
	defer records.Close()
	for range int64(r.doc) + 1 {
		if _, err := records.Next(); err != nil {
			return byNumber
		}
	}
	return records.Where()
}
