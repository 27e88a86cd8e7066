package compact

import (
	"bytes"
	"slices"
	"testing"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

const benchEntries = 250 * tableBlockEntries

// termsOf returns the dictionary of documents that have one string each.
func termsOf(texts []string) (terms []format.Term) {
	for doc, text := range texts {
		terms = append(terms, format.Term{Text: []byte(text), DocFreq: 1, Ref: format.TermRef{FirstDoc: uint32(doc), FirstFreq: 1}})
	}
	slices.SortFunc(terms, func(a, b format.Term) int { return bytes.Compare(a.Text, b.Text) })
	for i := range terms {
		terms[i].Text = bytes.Clone(terms[i].Text) // so that they lie in order, as a writer's do
	}
	return terms
}

func idsOf(texts []string) (ids []docID) {
	for doc, text := range texts {
		ids = append(ids, docID{doc: uint32(doc), id: []byte(text)})
	}
	return ids
}

func benchmarkCoder[E any](b *testing.B, entries []E, code func(dst []byte, block []E) ([]byte, bool)) {
	var out []byte
	for b.Loop() {
		out = out[:0]
		for block := range slices.Chunk(entries, tableBlockEntries) {
			out, _ = code(out, block)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(entries)), "ns/entry")
	b.ReportMetric(float64(len(out))/float64(len(entries)), "bytes/entry")
}

func BenchmarkCodeTerms(b *testing.B) {
	for _, shape := range testutil.IDShapes {
		b.Run(shape.Name, func(b *testing.B) {
			var c blockCoder
			terms := termsOf(shape.Strings(benchEntries))
			if shape.Name == "words" {
				giveLists(terms)
			}
			benchmarkCoder(b, terms, func(dst []byte, block []format.Term) ([]byte, bool) { return c.appendTerms(dst, block, false) })
		})
	}
}

// giveLists makes about half of the terms occur in several documents, and most start near the one before.
func giveLists(terms []format.Term) {
	rng := testutil.Rand(1)
	for i := range terms {
		t := &terms[i]
		if i > 0 && rng.IntN(3) > 0 {
			t.Ref.FirstDoc = terms[i-1].Ref.FirstDoc + rng.Uint32N(3)
		}
		if rng.IntN(2) == 0 {
			t.DocFreq = 2 + rng.Uint32N(20)
			t.Ref.BlockBytes = 2 * int64(t.DocFreq)
		}
	}
}

func BenchmarkCodeIDs(b *testing.B) {
	for _, shape := range testutil.IDShapes {
		b.Run(shape.Name, func(b *testing.B) {
			var c blockCoder
			benchmarkCoder(b, idsOf(shape.Strings(benchEntries)), c.appendIDs)
		})
	}
}
