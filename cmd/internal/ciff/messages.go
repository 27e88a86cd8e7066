package ciff

import (
	"math"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/sortx"
)

const (
	// maxTermBytes is the longest term of a blob.
	maxTermBytes = math.MaxUint16
	// maxDescriptionBytes is as much of a description as is kept.
	maxDescriptionBytes = 4 << 10
)

// Header is what a build takes from a file's header. The totals are left out: they may
// be those of a larger index, and a blob's must be its own.
type Header struct {
	Lists, Documents uint32
	Description      string
}

func (d *decoder) header() (h Header) {
	if d.atEnd() {
		d.failf("the file is empty")
	}
	end := d.openMessage()
	for f, ok := d.next(end); ok; f, ok = d.next(end) {
		switch f.number {
		case headerVersion:
			if found := d.int64(f); found != version && found != 0 {
				d.failf("the file has version %d of CIFF, and this release reads version %d", found, version)
			}
		case headerLists:
			h.Lists = d.count(f, "num_postings_lists")
		case headerDocuments:
			h.Documents = d.count(f, "num_docs")
		case headerDescription:
			description, _ := d.text(f, nil, maxDescriptionBytes)
			h.Description = string(description)
		default:
			d.skip(f)
		}
	}
	return h
}

// list is a PostingsList without its postings.
type list struct {
	term        []byte
	termIsWhole bool
	// claimed is what the message says, or zero, and found what its postings come to.
	claimed, found listTotals
}

type listTotals struct{ postings, tokens int64 }

// list reads a message into l, and gives use its postings, which ascend and are below
// documents. The term may come after them.
func (d *decoder) list(l *list, documents uint32, use func(sortx.Pair)) {
	*l = list{term: l.term[:0], termIsWhole: true}
	var doc int64
	end := d.openMessage()
	for f, ok := d.next(end); ok; f, ok = d.next(end) {
		switch f.number {
		case listTerm:
			l.term, l.termIsWhole = d.text(f, l.term, maxTermBytes)
		case listDocFreq:
			l.claimed.postings = d.int64(f)
		case listTokens:
			l.claimed.tokens = d.int64(f)
		case listPosting:
			gap, freq := d.posting(f)
			doc += int64(gap)
			switch {
			case d.err != nil:
			case gap == 0 && l.found.postings > 0:
				d.failf("it has document %d twice", doc)
			case doc >= int64(documents):
				d.failf("it has document %d, and num_docs is %d; documents count from 0, and a posting's docid is the gap from the one before",
					doc, documents)
			default:
				l.found.postings++
				l.found.tokens += int64(freq)
				use(sortx.Pair{Doc: uint32(doc), Freq: freq})
			}
		default:
			d.skip(f)
		}
	}
}

func (d *decoder) posting(outer field) (gap, freq uint32) {
	end := d.open(outer)
	for f, ok := d.next(end); ok; f, ok = d.next(end) {
		switch f.number {
		case postingGap:
			gap = d.count(f, "a posting's docid")
		case postingFreq:
			freq = d.count(f, "a posting's tf")
		default:
			d.skip(f)
		}
	}
	return gap, freq
}

// record is a DocRecord.
type record struct {
	doc, length uint32
	id          []byte
}

// record reads a message into r. Its document is below documents.
func (d *decoder) record(r *record, documents uint32) {
	*r = record{id: r.id[:0]}
	idIsWhole := true
	end := d.openMessage()
	for f, ok := d.next(end); ok; f, ok = d.next(end) {
		switch f.number {
		case recordDoc:
			r.doc = d.count(f, "docid")
		case recordID:
			r.id, idIsWhole = d.text(f, r.id, blob.MaxIDBytes)
		case recordLength:
			r.length = d.count(f, "doclength")
		default:
			d.skip(f)
		}
	}
	switch {
	case r.doc >= documents:
		d.failf("it is for document %d, and num_docs is %d; documents count from 0", r.doc, documents)
	case !idIsWhole:
		d.failf("the id that starts with %.40q is longer than the limit of %d bytes", r.id, blob.MaxIDBytes)
	}
}
