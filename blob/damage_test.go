package blob_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/testindex"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// sample has every kind of section and block, in few bytes.
func sample(documents int, format blob.Format) testindex.Corpus {
	c := graded(documents)
	c.Columns = append(c.Columns, fts.Column{Name: "also", Analyzer: analysis.Keyword()})
	for i := range c.Rows {
		row := &c.Rows[i]
		if i >= 70 {
			row.Cells[0] = row.Cells[0][len(fmt.Sprint("only", i)):]
			continue
		}
		row.Cells = append(row.Cells, fmt.Sprint("a rather long keyword ", i%9))
		if format == blob.Compact {
			row.ID = fmt.Sprint("id-", i)
		}
	}
	return c
}

// withPositions adds a column with every kind of chunk: short, packed, patched and lone.
func withPositions(c testindex.Corpus) testindex.Corpus {
	c.Columns = append(c.Columns, fts.Column{Name: "placed", Analyzer: analysis.ASCII(), Positions: true})
	for i := range c.Rows[:min(len(c.Rows), 300)] {
		cells := make([]string, len(c.Columns))
		copy(cells, c.Rows[i].Cells)
		cells[len(cells)-1] = strings.Repeat("every ", i%3) + "each " + strings.Repeat("ever ", i%50/49*i) + fmt.Sprint("every e", min(i, 5))
		c.Rows[i].Cells = cells
	}
	return c
}

func openAndVerify(t *testing.T, o blob.OpenOptions, data []byte) error {
	r, err := o.FromBytes(data)
	if err != nil {
		return err
	}
	return r.Verify(t.Context())
}

func TestChangingAnyOneByteFailsVerify(t *testing.T) {
	for _, format := range formats {
		corpus := sample(map[blob.Format]int{blob.Compact: 5000, blob.Infino: 300}[format], format)
		if format == blob.Compact {
			corpus = withStored(withPositions(corpus), 300)
		}
		data, options := build(t, corpus, format), corpus.OpenOptions()
		require.Greater(t, len(data), 4096)
		rng := testutil.Rand(1)
		for at, was := range data {
			data[at] ^= byte(1 + rng.IntN(255))
			err := openAndVerify(t, options, data)
			data[at] = was
			require.Error(t, err, "%v, byte %d", format, at)
			if format == blob.Compact && at >= 12 {
				damage, ok := errors.AsType[*blob.CorruptError](err)
				require.True(t, ok && damage.Section != "" && damage.Offset == int64(at)/4096*4096, "byte %d: %v", at, err)
			}
		}
	}
}

func TestPagesOfTwoBlobsDoNotVerify(t *testing.T) {
	twin := func(first, last string) []byte {
		return build(t, testindex.Lines(3000, func(doc int) string { return fmt.Sprintf("%s m%x %s", first, uint32(doc)*2654435761, last) }), blob.Compact)
	}
	a, b := twin("acat", "zcat"), twin("adog", "zdog")
	require.Equal(t, len(a), len(b))
	require.ErrorContains(t, openAndVerify(t, blob.OpenOptions{}, slices.Concat(a[:8192], b[8192:])), "not all of the same blob")
}

func TestABlobOfAnyOtherLengthIsRefused(t *testing.T) {
	for _, format := range formats {
		corpus := sample(300, format)
		data, options := build(t, corpus, format), corpus.OpenOptions()
		longer := append(slices.Clone(data), make([]byte, 5000)...)
		for size := range longer {
			_, err := options.FromBytes(longer[:size])
			require.Equal(t, size == len(data), err == nil, "%v at %d bytes of %d", format, size, len(data))
		}
	}
}

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	le         = binary.LittleEndian
)

// repair gives any bytes the checksums that their format wants.
func repair(data []byte, format blob.Format) []byte {
	data = slices.Clone(data)
	seal := func(part []byte, seed uint32) {
		if end := len(part) - 4; end >= 0 {
			le.PutUint32(part[end:], crc32.Update(seed, castagnoli, part[:end]))
		}
	}
	if format == blob.Compact {
		pages := slices.Collect(slices.Chunk(data, 4096))
		var payload []byte
		for _, page := range pages {
			payload = append(payload, page[:max(len(page)-4, 0)]...)
		}
		if footer := len(payload) - 20; footer >= 0 {
			le.PutUint32(payload[footer+8:], crc32.Checksum(payload[:footer], castagnoli))
		}
		for i, page := range pages {
			payload = payload[copy(page[:max(len(page)-4, 0)], payload):]
			seal(page, uint32(i))
		}
		return data
	}
	if len(data) < 48 {
		return data
	}
	columns, documents := uint64(min(le.Uint32(data[12:]), 100)), uint64(le.Uint32(data[16:]))
	ends := []uint64{48, le.Uint64(data[32:]), le.Uint64(data[40:]), le.Uint64(data[40:]) + 16*columns + 4}
	for range columns {
		ends = append(ends, ends[len(ends)-1]+4*documents+4)
	}
	for i, end := range ends[1:] {
		if ends[i] <= end && end <= uint64(len(data)) {
			seal(data[ends[i]:end], 0)
		}
	}
	return data
}

// exercise uses all that a reader offers. Nothing may panic, hang or allocate much,
// and a blob that verifies must give no error and merge into a sound one.
func exercise(t *testing.T, o blob.OpenOptions, data []byte) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r, err := o.FromBytes(data)
	if err != nil {
		return
	}
	// An FST of a few bytes may rightly hold billions of keys.
	if r.Format() == blob.Infino && le.Uint32(data[20:]) > 100_000 {
		return
	}
	sound := r.Verify(t.Context()) == nil
	err = readEverything(r)
	runtime.ReadMemStats(&after)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(16<<20+4096*len(data)))
	require.True(t, err == nil || !sound, "verified, and yet: %v", err)

	if r.Documents() > 1<<20 { // valid, but slow to merge
		return
	}
	var merged bytes.Buffer
	inputs := []blob.MergeInput{{Reader: r, Drop: make([]uint32, min(len(data)%2, int(r.Documents())))}}
	if _, err := blob.Merge(t.Context(), &merged, inputs, blob.MergeOptions{}); err == nil && sound {
		require.NoError(t, openAndVerify(t, o, merged.Bytes()))
	}
}

func readEverything(r *blob.Reader) (err error) {
	note := func(e error) {
		if err == nil {
			err = e
		}
	}
	r.Layout()
	for _, column := range r.Columns() {
		_, statsErr := column.Stats()
		note(statsErr)
		note(readStored(r, column))
		for term, termErr := range column.Terms([]byte("e")) {
			note(termErr)
			_, _, lookupErr := column.Lookup(term.Text)
			note(lookupErr)
			cursor := column.Postings(term)
			for target := uint32(0); cursor.Advance(target) && cursor.Next(); target = cursor.Doc() + min(blob.NoDoc-cursor.Doc(), 100) {
				_, lengthErr := column.Length(cursor.Doc())
				note(lengthErr)
				cursor.Freq()
				if column.Info().Positions {
					cursor.Positions()
					appendSomePositions(cursor)
				}
				cursor.Bound(target, target+5000, blob.Norm{Base: 1})
				cursor.BlockBound(target+200, blob.Norm{Slope: 1})
			}
			note(cursor.Err())
			cursor.Reset(term)
			for next := uint32(0); next != blob.NoDoc; {
				next = markBlock(cursor, make([]uint64, 12), next-next%64, next)
			}
			note(cursor.Err())
			for _, blockErr := range column.Blocks(term) {
				note(blockErr)
			}
		}
	}
	for doc := range min(r.Documents(), 80) / 20 {
		id, idErr := r.ID(doc * 21)
		_, _, docErr := r.Doc(id)
		note(errors.Join(idErr, docErr))
	}
	return err
}

func appendSomePositions(cursor *blob.Cursor) {
	var places []uint32
	_, freqs := cursor.Block()
	for place, freq := range freqs {
		if freq < 1000 {
			places = append(places, uint32(place))
		}
	}
	appendPositions(cursor, nil, places, places)
}

func TestMadeUpBlobsWithValidChecksums(t *testing.T) {
	for i, format := range []blob.Format{blob.Compact, blob.Infino, blob.Compact} {
		corpus := sample(400, format)
		if i == 2 {
			corpus = withPositions(testindex.Corpus{Documents: 400, Rows: testindex.Lines(400, func(int) string { return "" }).Rows})
		}
		data := build(t, corpus, format)
		require.Equal(t, data, repair(data, format))
		rng := testutil.Rand(1)
		for range 1000 {
			changed := slices.Clone(data)
			for range 1 + rng.IntN(2) {
				changed[rng.IntN(len(changed))] ^= 1 << rng.IntN(8)
			}
			exercise(t, corpus.OpenOptions(), repair(changed, format))
		}
	}
}

func fuzzReader(f *testing.F, format blob.Format) {
	for _, documents := range []int{0, 3, 140, map[blob.Format]int{blob.Compact: 4300, blob.Infino: 300}[format]} {
		f.Add(build(f, sample(documents, format), format))
	}
	if format == blob.Infino {
		f.Add(testutil.ReadFile(f, "../testdata/reference/token-edges/infino.blob"))
	}
	named := sample(0, format).OpenOptions()
	f.Fuzz(func(t *testing.T, data []byte) {
		data = repair(data, format)
		if len(data) > 12 && data[12] == 1 { // one column, in an infino blob
			exercise(t, blob.OpenOptions{}, data)
		} else {
			exercise(t, named, data)
		}
	})
}

func FuzzCompact(f *testing.F) { fuzzReader(f, blob.Compact) }
func FuzzInfino(f *testing.F)  { fuzzReader(f, blob.Infino) }

func FuzzPositions(f *testing.F) {
	for _, documents := range []int{1, 7, 60, 300} {
		rows := testindex.Lines(documents, func(int) string { return "" }).Rows
		f.Add(build(f, withPositions(testindex.Corpus{Documents: uint32(documents), Rows: rows}), blob.Compact))
	}
	f.Fuzz(func(t *testing.T, data []byte) { exercise(t, blob.OpenOptions{}, repair(data, blob.Compact)) })
}

func TestBlobsOfALaterRelease(t *testing.T) {
	corpus := testindex.Lines(3, func(int) string { return "harbour lights" })
	data := build(t, corpus, blob.Compact)
	footer := len(data) - 4 - 20
	contents := le.Uint64(data[footer:])

	for _, at := range []uint64{8, contents} { // the version, and the required features
		changed := slices.Clone(data)
		changed[at] = 1 << 6
		_, err := blob.FromBytes(repair(changed, blob.Compact))
		require.ErrorIs(t, err, blob.ErrUnsupported)
	}

	// An optional feature, with a section before the contents and a record after.
	later := slices.Concat(data[:contents], []byte("section"), data[contents:footer], []byte("\x06record"), data[footer:])
	later[contents+7+1] = 1 << 6
	le.PutUint64(later[len(later)-24:], contents+7)
	r := corpus.Open(t, repair(later, blob.Compact))
	corpus.RequireHeldBy(t, r, blob.Pruning{})
	_, err := blob.Merge(t.Context(), io.Discard, []blob.MergeInput{{Reader: r}}, blob.MergeOptions{})
	require.ErrorIs(t, err, blob.ErrUnsupported)
}
