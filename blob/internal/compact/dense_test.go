package compact

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob/internal/dense"
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// readerOf reads a table of one block.
func readerOf(t testing.TB, block []byte) blockReader {
	data := appendCounted(nil, block)
	file, err := paged.NewFile(bytes.NewReader(data), int64(len(data)), nil)
	require.NoError(t, err)
	section := file.AddSection(paged.Section{Name: "block", Span: paged.Span{End: int64(len(data))}})
	return blockReader{Window: section.Window(paged.Sparing)}
}

// termReaderOf reads entries whose lists and positions start at 0.
func termReaderOf(t testing.TB, entries []byte, hasPositions bool) *termReader {
	offsets := []byte{0}
	if hasPositions {
		offsets = append(offsets, 0)
	}
	return &termReader{
		blockReader:   readerOf(t, append(offsets, entries...)),
		documents:     math.MaxUint32,
		postingBytes:  1 << 50,
		hasPositions:  hasPositions,
		positionBytes: 1 << 50,
		mayBeDense:    true,
	}
}

func idReaderOf(t testing.TB, block []byte) *idReader {
	return &idReader{blockReader: readerOf(t, block), documents: math.MaxUint32, mayBeDense: true}
}

func readTerms(r *termReader) (terms []format.Term, err error) {
	r.seek(0)
	for {
		t, err := r.Next()
		if t == nil {
			return terms, err
		}
		terms = append(terms, format.Term{Text: bytes.Clone(t.Text), DocFreq: t.DocFreq, Ref: t.Ref})
	}
}

func readIDs(r *idReader) (ids []docID, err error) {
	r.seek(0)
	for {
		if ok, err := r.next(); !ok {
			return ids, err
		}
		ids = append(ids, docID{doc: r.doc, id: bytes.Clone(r.id)})
	}
}

// requireLookupsAgree looks up each term, and strings that differ little from it.
func requireLookupsAgree(t testing.TB, r *termReader, terms []format.Term) {
	for i, term := range terms {
		changed := bytes.Clone(term.Text)
		changed[i%len(changed)]++
		for _, text := range [][]byte{term.Text, changed, term.Text[:len(term.Text)-1], append(slices.Clip(term.Text), '0')} {
			at, want := slices.BinarySearchFunc(terms, text, func(t format.Term, text []byte) int { return bytes.Compare(t.Text, text) })
			r.seek(0)
			got, found, err := r.find(text)
			if err != nil || found != want || found && (got.DocFreq != terms[at].DocFreq || got.Ref != terms[at].Ref) {
				t.Fatalf("looking up %q gives %+v, %v, %v", text, got, found, err)
			}
		}
	}
}

// requireFindsAgree asks for the id of each document, and of its neighbours.
func requireFindsAgree(t testing.TB, r *idReader, ids []docID) {
	want := map[uint32][]byte{}
	for _, entry := range ids {
		want[entry.doc] = entry.id
	}
	for _, entry := range ids {
		for _, doc := range []uint32{entry.doc - 1, entry.doc, entry.doc + 1} {
			r.seek(0)
			if got, err := r.find(doc); err != nil || !bytes.Equal(got, want[doc]) {
				t.Fatalf("document %d has the id %q, %v", doc, got, err)
			}
		}
	}
}

// randomTexts returns a block's different strings, of any alphabet, pattern and lengths.
func randomTexts(rng *rand.Rand) (texts [][]byte) {
	letters := rng.Perm(256)[:2+rng.IntN(1<<rng.IntN(9)-1|1)]
	draw := func(n int) (text []byte) {
		for range n {
			text = append(text, byte(letters[rng.IntN(len(letters))]))
		}
		return text
	}
	prefix := draw(rng.IntN(1 << rng.IntN(7)))
	places := rng.Uint64() & rng.Uint64() >> rng.IntN(128)
	least, spread, step := rng.IntN(1<<rng.IntN(9)), 1+rng.IntN(1<<rng.IntN(5)), 1<<rng.IntN(5)
	for tries := 0; len(texts) < tableBlockEntries; tries++ {
		text := draw(least + step*rng.IntN(spread) + tries/100)
		for at := range text {
			if places>>(at%70)&1 == 1 {
				text[at] = '-'
			}
		}
		text = slices.Concat(prefix, text)
		if len(text) > 0 && !slices.ContainsFunc(texts, func(other []byte) bool { return bytes.Equal(other, text) }) {
			texts = append(texts, text)
		}
	}
	return texts
}

// chance returns a test that passes never, always, or in between.
func chance(rng *rand.Rand) func() bool {
	inFour := rng.IntN(5)
	return func() bool { return rng.IntN(4) < inFour }
}

func randomTerms(rng *rand.Rand, hasPositions bool) (terms []format.Term) {
	texts := randomTexts(rng)
	slices.SortFunc(texts, bytes.Compare)
	follows, isPlain := chance(rng), chance(rng)
	docs, positions := uint32(math.MaxUint32-1<<20)>>rng.IntN(32), uint64(1)<<rng.IntN(33)
	var doc uint32
	var listEnd, positionsEnd int64
	for _, text := range texts {
		if doc++; !follows() {
			doc = rng.Uint32N(docs)
		}
		t := format.Term{Text: text, DocFreq: 1, Ref: format.TermRef{FirstDoc: doc, FirstFreq: 1, Offset: listEnd}}
		if !isPlain() {
			t.DocFreq += rng.Uint32N(1 << rng.IntN(10))
			giveCounts(rng, &t)
		}
		if hasPositions && hasLonePosition(t.DocFreq, &t.Ref) {
			t.Ref.LonePosition = uint32(rng.Uint64N(positions))
		} else if hasPositions {
			t.Ref.Positions = paged.Span{Start: positionsEnd, End: positionsEnd + 1 + rng.Int64N(300)}
			positionsEnd = t.Ref.Positions.End + offsetTableBytes(t.DocFreq, t.Ref.Positions.Size())
		}
		listEnd += t.Ref.ListBytes()
		terms = append(terms, t)
	}
	return terms
}

func giveCounts(rng *rand.Rand, t *format.Term) {
	if t.DocFreq == 1 {
		t.Ref.FirstFreq += rng.Uint32N(200)
		return
	}
	t.Ref.BlockBytes = int64(t.DocFreq) + rng.Int64N(10)
	if t.DocFreq >= 128 {
		t.Ref.SkipBytes = rng.Int64N(200)
		t.Ref.GroupBytes = rng.Int64N(200)
	}
}

func randomIDs(rng *rand.Rand) (ids []docID) {
	texts := randomTexts(rng)
	if rng.IntN(2) == 0 {
		slices.SortFunc(texts, bytes.Compare)
	}
	follows, gap := chance(rng), uint32(1)<<rng.IntN(25)
	doc := rng.Uint32() >> (1 + rng.IntN(32))
	for _, text := range texts {
		ids = append(ids, docID{doc: doc, id: text})
		if doc++; !follows() {
			doc += rng.Uint32N(gap)
		}
	}
	return ids
}

func TestBlocksOfTermsComeBack(t *testing.T) {
	const blocks = 600
	rng := testutil.Rand(1)
	var used blockCoder
	denseBlocks := 0
	for i := range blocks {
		hasPositions := i%2 == 0
		terms := randomTerms(rng, hasPositions)
		entries, isDense := used.appendTerms(nil, terms, hasPositions)
		require.Equal(t, isDense, dense.Starts(entries))
		r := termReaderOf(t, entries, hasPositions)
		got, err := readTerms(r)
		require.NoError(t, err)
		require.Equal(t, terms, got)
		requireLookupsAgree(t, r, terms)

		if isDense {
			denseBlocks++
			require.Less(t, len(entries), len(used.appendPlainTerms(nil, terms, hasPositions)))
		}
		for i := range terms {
			ref := &terms[i].Ref
			ref.Offset += 1000
			ref.Positions = paged.Span{Start: ref.Positions.Start + 1000, End: ref.Positions.End + 1000}
		}
		again, _ := new(blockCoder).appendTerms([]byte("before"), terms, hasPositions)
		require.Equal(t, "before"+string(entries), string(again), "the bytes depend on more than the block")
	}
	assert.Greater(t, denseBlocks, blocks/2)
	assert.Less(t, denseBlocks, blocks)
}

func TestBlocksOfIDsComeBack(t *testing.T) {
	const blocks = 300
	rng := testutil.Rand(2)
	var used blockCoder
	denseBlocks := 0
	for range blocks {
		ids := randomIDs(rng)
		block, isDense := used.appendIDs(nil, ids)
		again, _ := new(blockCoder).appendIDs(nil, ids)
		require.Equal(t, block, again)
		r := idReaderOf(t, block)
		got, err := readIDs(r)
		require.NoError(t, err)
		require.Equal(t, ids, got)
		requireFindsAgree(t, r, ids)
		if isDense {
			denseBlocks++
		}
	}
	assert.Greater(t, denseBlocks, blocks/2)
	assert.Less(t, denseBlocks, blocks)
}

func TestEveryKindOfIDShrinks(t *testing.T) {
	const count = 50 * tableBlockEntries
	for _, shape := range testutil.IDShapes {
		terms := termsOf(shape.Strings(count))
		isWords := shape.Name == "words"
		if isWords {
			giveLists(terms)
		}
		var c blockCoder
		var coded, plain []byte
		for block := range slices.Chunk(terms, tableBlockEntries) {
			coded, _ = c.appendTerms(coded, block, false)
			plain = c.appendPlainTerms(plain, block, false)
		}
		if !isWords {
			assert.Less(t, float64(len(coded))/float64(len(plain)), 0.75, shape.Name)
		}
		assert.LessOrEqual(t, len(coded), len(plain), shape.Name)
	}
}

func TestTheLongestStrings(t *testing.T) {
	var terms []format.Term
	var ids []docID
	for i := range tableBlockEntries {
		terms = append(terms, termsOf([]string{fmt.Sprintf("%0*d", format.MaxTermBytes, i)})...)
		ids = append(ids, docID{doc: uint32(i), id: bytes.Repeat([]byte{'a' + byte(i%16)}, format.MaxIDBytes-1)})
	}
	var c blockCoder
	entries, _ := c.appendTerms(nil, terms, false)
	got, err := readTerms(termReaderOf(t, entries, false))
	require.NoError(t, err)
	require.Equal(t, terms, got)

	for i := range terms {
		terms[i].Text = bytes.Repeat([]byte{byte(i)}, 2000)
	}
	_, isDense := c.appendTerms(nil, terms, false)
	require.False(t, isDense, "it has too many symbols")

	for extra, want := range []error{nil, nil, paged.ErrCorrupt} {
		ids[5].id = bytes.Repeat([]byte("f"), format.MaxIDBytes-1+extra)
		block, isDense := c.appendIDs(nil, ids)
		require.True(t, isDense)
		_, err = readIDs(idReaderOf(t, block))
		require.ErrorIs(t, err, want)
	}
}

// counterBlock is the terms id-00 to id-77, in octal, of the documents 100 to 163.
func counterBlock() (entries []byte) {
	var terms []format.Term
	for i := range uint32(tableBlockEntries) {
		terms = append(terms, format.Term{Text: fmt.Appendf(nil, "id-%02o", i), DocFreq: 1, Ref: format.TermRef{FirstDoc: 100 + i, FirstFreq: 1}})
	}
	entries, _ = new(blockCoder).appendTerms(nil, terms, false)
	return entries
}

func TestTheExampleOfTheFormatPage(t *testing.T) {
	page := string(testutil.ReadFile(t, "../../../docs/format-compact.md"))
	_, example, _ := strings.Cut(page, "\n## Dense blocks\n")
	example, _, _ = strings.Cut(example, "\n## ")
	var shown []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([0-9a-f ]+)` \\|").FindAllStringSubmatch(example, -1) {
		shown = append(shown, row[1])
	}
	assert.Equal(t, fmt.Sprintf("% x", counterBlock()[:26]), strings.Join(shown, " "))
}

func TestMalformedDenseBlocks(t *testing.T) {
	sound := counterBlock()
	const mark, width, lastMember, sharedShape, firstShared, length, symbols = 0, 6, 8, 10, 11, 19, 23
	with := func(at int, b byte) []byte {
		changed := bytes.Clone(sound)
		changed[at] = b
		return changed
	}
	for name, entries := range map[string][]byte{
		"an unknown mark":           with(mark, sound[mark]|0x20),
		"an unknown kind of set":    with(mark, sound[mark]|3),
		"symbols that are too wide": with(width, 9),
		"too many members":          with(lastMember, '8'),
		"a row that is too wide":    with(sharedShape, 33),
		"a first entry that shares": with(firstShared, 0xff),
		"too few symbols":           with(length, 3),
		"terms out of order":        with(symbols, 0xff),
		"a byte too many":           append(bytes.Clone(sound), 0),
	} {
		_, err := readTerms(termReaderOf(t, entries, false))
		assert.ErrorIs(t, err, paged.ErrCorrupt, name)
	}
	for size := range sound {
		_, err := readTerms(termReaderOf(t, sound[:size], false))
		assert.ErrorIs(t, err, paged.ErrCorrupt, "cut to %d bytes", size)
	}
	for name, change := range map[string]func(*termReader){
		"without the feature":     func(r *termReader) { r.mayBeDense = false },
		"a document past the end": func(r *termReader) { r.documents = 163 },
	} {
		r := termReaderOf(t, sound, false)
		change(r)
		_, err := readTerms(r)
		assert.ErrorIs(t, err, paged.ErrCorrupt, name)
		r.seek(0)
		_, _, err = r.find([]byte("id-77"))
		assert.ErrorIs(t, err, paged.ErrCorrupt, name)
	}
}

func TestNumberSize(t *testing.T) {
	for shift := range 65 {
		for _, n := range []uint64{1<<shift - 1, 1 << shift} {
			assert.Len(t, binary.AppendUvarint(nil, n), numberSize(n))
		}
	}
}

// Whatever a dense block holds, reading it does not panic. If it can be read to its end,
// as Verify does, lookups agree with what that gave.
func FuzzDenseBlock(f *testing.F) {
	rng := testutil.Rand(3)
	for i := range 60 {
		entries, _ := new(blockCoder).appendTerms(nil, randomTerms(rng, i%2 == 0), i%2 == 0)
		ids, _ := new(blockCoder).appendIDs(nil, randomIDs(rng))
		for _, seed := range [][]byte{entries, ids[1:]} {
			if dense.Starts(seed) && len(seed) < 700 {
				f.Add(seed, i%2 == 0)
			}
		}
	}
	f.Fuzz(func(t *testing.T, entries []byte, hasPositions bool) {
		if !dense.Starts(entries) {
			return
		}
		r := termReaderOf(t, entries, hasPositions)
		terms, err := readTerms(r)
		if err == nil {
			require.Len(t, terms, tableBlockEntries)
			require.True(t, slices.IsSortedFunc(terms, func(a, b format.Term) int { return bytes.Compare(a.Text, b.Text) }))
			requireLookupsAgree(t, r, terms)
		}
		for _, term := range append(terms, format.Term{Text: entries}) {
			r.seek(0)
			_, _, _ = r.find(append(term.Text, '5'))
		}

		byDoc := idReaderOf(t, append([]byte{denseIDsLead}, entries...))
		ids, err := readIDs(byDoc)
		if err == nil {
			requireFindsAgree(t, byDoc, ids)
		}
		for i := range dense.Entries {
			byDoc.seek(0)
			_, _ = byDoc.find(byDoc.doc + uint32(i))
		}
	})
}
