package ciff

import (
	"bytes"
	"context"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

var (
	fog     = listOf("fog", 0, 2, 1, 1, 1, 1, 1, 1)
	sea     = listOf("sea", 0, 1, 3, 1)
	records = slices.Concat(recordOf(0, "z", 3), recordOf(1, "", 1), recordOf(2, "2", 1), recordOf(3, "a", 2))
	sound   = slices.Concat(headerOf(2, 4), fog, sea, records)
)

func TestFilesOfOtherWriters(t *testing.T) {
	want := blobOf(t, row(0, "z", "sea fog fog"), row(1, "", "fog"), row(2, "2", "fog"), row(3, "a", "fog sea"))
	unknown := slices.Concat(number(99, -1), text(98, "later"), []byte("\x4d1234\x4912345678"))
	for name, c := range map[string]struct {
		messages [][]byte
		oddities Oddities
	}{
		"plain":           {messages: [][]byte{sound}},
		"terms unordered": {messages: [][]byte{headerOf(2, 4), sea, fog, records}},
		"records unordered": {messages: [][]byte{
			headerOf(2, 4), fog, sea, recordOf(0, "z", 3), recordOf(3, "a", 2), recordOf(1, "", 1), recordOf(2, "2", 1),
		}},
		"fields unordered, unknown or omitted": {messages: [][]byte{
			message(unknown, number(headerDocuments, 4), number(headerTotalDocuments, 9), number(headerTokens, -5), number(headerLists, 2)),
			message(postingsOf(0, 2, 1, 1), unknown, postingsOf(1, 1, 1, 1), text(listTerm, "fog")),
			message(text(listPosting, string(slices.Concat(unknown, number(postingFreq, 1)))), text(listTerm, "sea"), postingsOf(3, 1)),
			message(number(recordLength, 3), unknown, text(recordID, "z")), records[len(recordOf(0, "z", 3)):],
		}},
		"no lengths": {
			[][]byte{headerOf(2, 4), fog, sea, recordOf(0, "z", 0), recordOf(1, "", 0), recordOf(2, "2", 0), recordOf(3, "a", 0)},
			Oddities{ZeroLengths: 4},
		},
		"odd lists": {
			[][]byte{
				headerOf(6, 4), listOf("", 0, 1), listOf("none"), listOf("zero", 1, 0), listOf(strings.Repeat("x", maxTermBytes+1), 0, 1), fog,
				message(text(listTerm, "sea"), number(listDocFreq, 1<<40), postingsOf(0, 1, 1, 0, 2, 1)), records,
			},
			Oddities{EmptyTerms: 1, LongTerms: 1, EmptyLists: 2, ZeroFreqs: 2, WrongTotals: 1},
		},
	} {
		t.Run(name, func(t *testing.T) {
			got, oddities := mustBuild(t, 3, c.messages...)
			assert.Equal(t, want, got)
			assert.Equal(t, c.oddities, oddities)
		})
	}
}

func TestEdgesOfAFile(t *testing.T) {
	empty, _ := mustBuild(t, 1, headerOf(0, 0))
	assert.Zero(t, open(t, empty).Documents())

	longest := strings.Repeat("x", maxTermBytes)
	data, _ := mustBuild(t, 1, headerOf(1, 1), listOf(longest, 0, math.MaxInt32), recordOf(0, strings.Repeat("i", blob.MaxIDBytes), 1))
	_, found, err := open(t, data).Columns()[0].Lookup([]byte(longest))
	require.NoError(t, err)
	assert.True(t, found)
}

func TestFaultsAreNamed(t *testing.T) {
	withList := func(list []byte) []byte { return slices.Concat(headerOf(1, 4), list, records) }
	withRecords := func(a, b []byte) []byte { return slices.Concat(headerOf(0, 2), a, b) }
	for want, file := range map[string][]byte{
		"the file is empty":           nil,
		"version 2 of CIFF":           message(number(headerVersion, 2)),
		"num_docs is -1":              headerOf(0, -1),
		"num_docs is 4000000000":      headerOf(0, 4e9),
		"more than 64 bits":           bytes.Repeat([]byte{0xff}, 20),
		"no valid number":             message([]byte{0, 0}),
		"which CIFF does not use":     message([]byte{0x7b}),
		"field 1 has the wire type 0": withList(message(number(listTerm, 1))),
		"a field runs past the end":   withList(message([]byte{0x10, 0x80})),
		"field 4 claims 9 bytes":      withList(message([]byte{0x22, 9})),
		"the file goes on at byte":    append(slices.Clone(sound), 0),
		`postings list 1 of 1, at byte 7: the term "a": it has document 1 twice`: withList(listOf("a", 1, 1, 0, 1)),
		"it has document 4, and num_docs is 4":                                   withList(listOf("a", 1, 1, 3, 1)),
		"a posting's docid is -1":                                                withList(listOf("a", 2, 1, -1, 1)),
		"a posting's tf is -3":                                                   withList(listOf("a", 2, -3)),
		`postings lists 1 and 3 have the same term, "a"`:                         slices.Concat(headerOf(3, 4), listOf("a", 0, 1), sea, listOf("a", 3, 1), records),
		"doclength is -1":                                                        withRecords(recordOf(0, "a", -1), nil),
		"it is for document 2, and num_docs is 2":                                withRecords(recordOf(1, "a", 1), recordOf(2, "b", 1)),
		"document 0 has two doc records":                                         withRecords(recordOf(0, "a", 1), recordOf(0, "b", 1)),
		"document 0 has no doc record":                                           withRecords(recordOf(1, "a", 1), recordOf(1, "a", 1)),
		"longer than the limit of 1024 bytes":                                    withRecords(recordOf(0, strings.Repeat("i", 1025), 1), nil),
		(&blob.DuplicateIDError{ID: "a", Second: 1}).Error():                     withRecords(recordOf(0, "a", 1), recordOf(1, "a", 1)),
		"add up to 2^32 or more": slices.Concat(headerOf(3, 1),
			listOf("a", 0, maxNumber), listOf("b", 0, maxNumber), listOf("c", 0, 2), recordOf(0, "", 0)),
	} {
		for _, l := range []limits{roomy(), cramped(1)} {
			_, _, err := build(t, file, body, l)
			assert.ErrorContains(t, err, want)
		}
	}
}

func TestEveryCutIsAnError(t *testing.T) {
	for size := 1; size < len(sound); size++ {
		_, _, err := build(t, sound[:size], body, cramped(2))
		require.ErrorIs(t, err, errTruncated, "at %d", size)
	}
}

func TestSourcesThatTrickleOrFail(t *testing.T) {
	x, err := Read(t.Context(), iotest.DataErrReader(iotest.OneByteReader(bytes.NewReader(sound))), blob.Resources{})
	require.NoError(t, err)
	assert.EqualValues(t, 6, x.Postings)
	x.Close()

	_, err = Read(t.Context(), io.MultiReader(bytes.NewReader(sound), iotest.ErrReader(assert.AnError)), blob.Resources{})
	require.ErrorIs(t, err, assert.AnError)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Read(ctx, bytes.NewReader(sound), blob.Resources{})
	require.ErrorIs(t, err, context.Canceled)
}

func TestClaimsAreNotAllocated(t *testing.T) {
	claim := func(size uint64) []byte { return protowire.AppendVarint(nil, size) }
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"header of 8 GiB":  {claim(8 << 30), "claims 8589934592 bytes"},
		"list of 2^63":     {slices.Concat(headerOf(1, 1), claim(1<<63)), "protobuf's limit is 2 GiB"},
		"term of 1 GiB":    {slices.Concat(headerOf(1, 1), claim(2<<30-1), []byte{0x0a}, claim(1<<30), []byte("abc")), "cut short"},
		"id of 1 GiB":      {slices.Concat(headerOf(0, 1), claim(2<<30-1), []byte{0x12}, claim(1<<30), []byte("abc")), "cut short"},
		"billions of each": {headerOf(maxNumber, maxNumber), "postings list 1 of 2147483647"},
		"billions of docs": {headerOf(0, maxNumber), "doc record 1 of 2147483647"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := build(t, c.file, body, roomy())
		runtime.ReadMemStats(&after)
		require.ErrorContains(t, err, c.want, name)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20), name)
	}
}

func TestFailingScratch(t *testing.T) {
	file := slices.Concat(headerOf(2, 4), sea, fog, recordOf(3, "a", 0), recordOf(0, "z", 9), recordOf(1, "", 1), recordOf(2, "2", 1))
	folder := t.TempDir()
	operations := testutil.FailEachOperation(t, func() error {
		x, err := read(t.Context(), bytes.NewReader(file), blob.Resources{Threads: 1, ScratchDir: folder}, cramped(2))
		if err != nil {
			return err
		}
		defer x.Close()
		_, err = x.WriteBlob(io.Discard, BlobOptions{Column: body.Info()})
		return err
	}, func(op string, err error) {
		if op == "read" || op == "write" {
			require.Error(t, err)
			assert.Empty(t, testutil.Names(t, folder))
		}
	})
	assert.Positive(t, operations["read"])
	assert.Positive(t, operations["write"])
}

// FuzzRead requires an error or a sound blob, and the same one under any limits.
func FuzzRead(f *testing.F) {
	f.Add(sound)
	f.Add(slices.Concat(headerOf(3, 2), listOf("b", 0, 9, 1, 0), listOf(""), listOf("a", 1, 300), recordOf(1, "x", 0), recordOf(0, "y", 2)))
	f.Add(slices.Concat(headerOf(1, 1), message(postingsOf(0, 1), number(listTokens, 7), text(listTerm, "é")), message()))
	f.Fuzz(func(t *testing.T, file []byte) {
		data, _, err := build(t, file, body, roomy())
		if err != nil {
			require.NotErrorIs(t, err, blob.ErrStream)
			return
		}
		mustBuild(t, 1+open(t, data).Documents()/3, file)
	})
}
