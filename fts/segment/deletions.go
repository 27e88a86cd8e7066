package segment

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
)

// deletions are the dead documents of a segment, ascending. They are never changed
// in place, so snapshots and merges share them.
//
// In a manifest they are base64 of a varint for each dead document, which counts the
// live ones since the last:
//
//	document  0 1 2 3 4 5 6
//	dead          x x     x
//	varints       2 0     2    "AgAC"
type deletions []uint32

func (d deletions) has(doc uint32) bool {
	_, found := slices.BinarySearch(d, doc)
	return found
}

// with returns d and more, which are in any order.
func (d deletions) with(more []uint32) deletions {
	if len(more) == 0 {
		return d
	}
	slices.Sort(more)
	all := make(deletions, 0, len(d)+len(more))
	for _, doc := range more {
		before, _ := slices.BinarySearch(d, doc)
		all = append(all, d[:before]...)
		all = append(all, doc)
		d = d[before:]
	}
	return append(all, d...)
}

// MarshalText gives the form that a manifest has.
func (d deletions) MarshalText() ([]byte, error) {
	var gaps []byte
	var floor uint32
	for _, doc := range d {
		gaps = binary.AppendUvarint(gaps, uint64(doc-floor))
		floor = doc + 1
	}
	return base64.StdEncoding.AppendEncode(nil, gaps), nil
}

// UnmarshalText undoes MarshalText.
func (d *deletions) UnmarshalText(text []byte) error {
	gaps, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil {
		return err
	}
	*d = nil
	var floor uint64
	for len(gaps) > 0 {
		gap, n := binary.Uvarint(gaps)
		if n <= 0 || gap >= blob.MaxDocuments-floor {
			return errors.New("malformed deletions")
		}
		*d = append(*d, uint32(floor+gap))
		floor += gap + 1
		gaps = gaps[n:]
	}
	return nil
}
