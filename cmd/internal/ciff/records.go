package ciff

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/packed"
	"github.com/ftsblob/ftsblob/posting"
	"github.com/ftsblob/ftsblob/sortx"
)

// strayColumn is the only one of the sorter of records. A term there is a document,
// big-endian, and then its id. The frequency is its length.
const strayColumn = 0

// recordReader takes the records in document order: directly while the file has them so,
// and all from the first stray one on through a sorter.
type recordReader struct {
	*Index
	next uint32 // the document whose record is due
	// numbersAreNoIDs is set for an export of a blob in which some documents had no id.
	numbersAreNoIDs bool
	// withID is the last piece of the empty term of the ids.
	withID []sortx.Pair
	buffer []byte
}

func (x *Index) readRecords(d *decoder) error {
	x.lengths = x.spools.NewSpool(x.limits.spoolBytes)
	x.ids = packed.NewIDs(x.scratch, x.limits.spoolBytes)
	x.idTerms = x.newSorter(blob.IDColumn)
	r := recordReader{Index: x, numbersAreNoIDs: strings.HasSuffix(x.Description, numberedNote)}
	var strays *sorter
	var found record
	for number := range x.Documents {
		offset := d.offset()
		if d.record(&found, x.Documents); d.err != nil {
			return locate(d.err, "doc record", number, x.Documents, offset)
		}
		if strays == nil && found.doc != r.next {
			x.idTerms.seal()
			x.idTerms.batch.free() // the budget has room for one batch
			strays = x.newSorter(strayColumn)
		}
		if err := r.route(found, strays); err != nil {
			return err
		}
	}
	if !d.atEnd() {
		return fmt.Errorf("the file goes on at byte %d, after the %d postings lists and %d doc records that its header counts",
			d.offset(), x.Lists, x.Documents)
	}
	if d.err != nil {
		return d.err
	}
	if strays != nil {
		if err := r.takeStrays(strays); err != nil {
			return err
		}
	}
	x.idTerms.add(blob.IDColumn, nil, r.withID...)
	return x.idTerms.finish()
}

func (r *recordReader) route(found record, strays *sorter) error {
	if strays == nil {
		return r.take(found)
	}
	r.buffer = append(binary.BigEndian.AppendUint32(r.buffer[:0], found.doc), found.id...)
	strays.add(strayColumn, r.buffer, sortx.Pair{Doc: found.doc, Freq: found.length})
	return strays.err
}

func (r *recordReader) takeStrays(strays *sorter) error {
	if err := strays.finish(); err != nil {
		return err
	}
	stream := strays.open()(strayColumn)
	one := posting.NewChunk(1)
	for key, count := stream.Next(); count > 0; key, count = stream.Next() {
		for range count {
			one.Truncate(0)
			stream.Read(&one, 1)
			if err := cmp.Or(stream.Err(), r.ctx.Err()); err != nil {
				return err
			}
			if err := r.take(record{doc: one.Docs[0], length: one.Freqs[0], id: key[docBytes:]}); err != nil {
				return err
			}
		}
	}
	return stream.Err()
}

func (r *recordReader) take(found record) error {
	switch {
	case found.doc < r.next:
		return fmt.Errorf("document %d has two doc records", found.doc)
	case found.doc > r.next:
		return fmt.Errorf("document %d has no doc record, and another has two", r.next)
	}
	r.next++
	r.ledger.addLength(found.doc, found.length)
	r.buffer = le.AppendUint32(r.buffer[:0], found.length)
	r.lengths.Add(r.buffer)
	return cmp.Or(r.takeID(found), r.lengths.Err(), r.idTerms.err)
}

func (r *recordReader) takeID(found record) error {
	if len(found.id) == 0 || r.numbersAreNoIDs && isNumber(found.id, found.doc) {
		return nil
	}
	once := sortx.Pair{Doc: found.doc, Freq: 1}
	r.idTerms.add(blob.IDColumn, found.id, once)
	if len(r.withID) == r.limits.piecePostings {
		r.idTerms.add(blob.IDColumn, nil, r.withID...)
		r.withID = r.withID[:0]
	}
	r.withID = append(r.withID, once)
	return r.ids.Add(found.doc, found.id)
}

// isNumber reports whether an id is the one that stands in for none.
func isNumber(id []byte, doc uint32) bool {
	var digits [len("4294967295")]byte
	return bytes.Equal(id, appendNumberAsID(digits[:0], doc))
}

func appendNumberAsID(dst []byte, doc uint32) []byte { return strconv.AppendUint(dst, uint64(doc), 10) }
