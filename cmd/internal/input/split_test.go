package input

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/ftsblob/ftsblob/cmd/internal/input/chunk"
)

// inParts is a plan, as its tasks get it through JSON.
type inParts struct {
	Settled  Settled
	Parts    []Part
	warnings string
}

func splitAll(ctx context.Context, o Options, partBytes int64, paths ...string) (p inParts, err error) {
	var made inParts
	o.Warn = func(message string) { p.warnings += message + "\n" }
	made.Settled, err = Split(ctx, paths, o, partBytes, func(part Part) error {
		made.Parts = append(made.Parts, part)
		return nil
	})
	return p, errors.Join(err, json.Unmarshal(must(json.Marshal(made)), &p))
}

func mustSplit(t *testing.T, o Options, partBytes int64, paths ...string) inParts {
	t.Helper()
	p, err := splitAll(t.Context(), o, partBytes, paths...)
	require.NoError(t, err)
	require.NotEmpty(t, p.Parts)
	return p
}

// drain adds the records of a reader, and closes it.
func (s *transcript) drain(r *Reader, sizes *chunk.Sizes) (err error) {
	defer r.Close()
	if sizes != nil {
		r.chunks = chunk.NewPool[parsed](*sizes)
	}
	for err == nil {
		err = s.step(r, sizes != nil)
	}
	s.columns = r.Columns()
	s.stats.SkippedBad += r.Stats().SkippedBad
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func newTranscript(o *Options) *transcript {
	s := &transcript{places: make(map[int64]string)}
	o.Warn = func(message string) { s.warnings = append(s.warnings, message) }
	return s
}

func readWhole(ctx context.Context, o Options, paths ...string) (*transcript, error) {
	s := newTranscript(&o)
	r, err := Open(ctx, paths, o)
	if err != nil {
		return s, err
	}
	return s, s.drain(r, nil)
}

// read gives the records of all parts, and the errors of all that fail.
func (p inParts) read(ctx context.Context, o Options, sizes *chunk.Sizes) (s *transcript, all error) {
	s = newTranscript(&o)
	for _, part := range p.Parts {
		r, err := OpenPart(ctx, part, p.Settled, o)
		if err == nil {
			err = s.drain(r, sizes)
		}
		all = errors.Join(all, err)
	}
	return s, all
}

func requireSameRecords(t *testing.T, want, got *transcript) {
	t.Helper()
	require.Equal(t, want.columns, got.columns)
	for i := range min(len(want.events), len(got.events)) {
		if want.events[i] != got.events[i] {
			require.Equal(t, want.events[i], got.events[i], "record %d", i)
		}
	}
	require.Equal(t, len(want.events), len(got.events))
	require.Equal(t, want.stats.SkippedBad, got.stats.SkippedBad)
}

func requirePartsAsWhole(t *testing.T, o Options, partBytes int64, paths ...string) inParts {
	t.Helper()
	want, err := readWhole(t.Context(), o, paths...)
	require.NoError(t, err)
	p := mustSplit(t, o, partBytes, paths...)
	got, err := p.read(t.Context(), o, nil)
	require.NoError(t, err)
	requireSameRecords(t, want, got)
	return p
}

// requireSameOrFailure reports whether the parts gave the records of one reader.
func requireSameOrFailure(t *testing.T, o Options, partBytes int64, sizes *chunk.Sizes, paths ...string) bool {
	t.Helper()
	want, wantErr := readWhole(t.Context(), o, paths...)
	p, err := splitAll(t.Context(), o, partBytes, paths...)
	var got *transcript
	if err == nil {
		got, err = p.read(t.Context(), o, sizes)
	}
	switch {
	case wantErr != nil:
		require.Error(t, err, "one reader says: %v", wantErr)
	case err != nil:
		require.Regexp(t, "name all columns with --columns|the plan cut this file|plan again with --encoding", err)
	default:
		requireSameRecords(t, want, got)
	}
	return err == nil
}

const partSeeds = 60

func TestPartsGiveTheRecordsOfOneBuildOrFail(t *testing.T) {
	inFolder(t, nil)
	for kind, s := range samples[:3] {
		same := 0
		for seed := range uint64(partSeeds) {
			t.Run(fmt.Sprint(s.name, seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, uint64(kind)))
				lines, partBytes := 24, 3+random.Int64N(100)
				switch seed % 20 {
				case 0: // past the head, from which the encoding is guessed
					lines, partBytes = 30_000, 100_000+random.Int64N(100_000)
				case 1, 2, 3, 4: // past the first records
					lines, partBytes = 2*settleRecords, 2000+random.Int64N(20_000)
				}
				require.NoError(t, os.WriteFile(s.name, []byte(s.write(random, lines, pick(random, []int{1, 4, 20}))), 0o644))
				sizes := pick(random, []*chunk.Sizes{nil, new(randomSizes(random, int(partBytes)/2+16))})
				if requireSameOrFailure(t, randomOptions(random, kind > 0), partBytes, sizes, s.name) {
					same++
				}
			})
		}
		assert.Greater(t, same, partSeeds/2, "%s: most plans must work, or this shows nothing", s.name)
	}
}

func TestPartsOfSeveralInputs(t *testing.T) {
	same := 0
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 9))
		files := map[string]string{"cr.txt": strings.Repeat("old\r", 50), "b.txt.gz": gzipped(samples[0].write(random, 50, 0)), "empty.txt": ""}
		paths := []string{"cr.txt", "b.txt.gz", "empty.txt", "set"}
		for _, s := range samples {
			// Split refuses numbers in one file's ids before text in another's.
			files[s.name] = regexp.MustCompile(`(?m)^ ?\d`).ReplaceAllString(s.write(random, 100, 1), "r$0")
			paths = append(paths, s.name)
		}
		files["set/lang=en/a.jsonl"] = samples[1].write(random, 100, 1)
		files["set/lang=fr/a.jsonl"] = samples[1].write(random, 100, 1)
		random.Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
		inFolder(t, files)
		if requireSameOrFailure(t, Options{SkipBad: true, StoresAll: seed%2 == 0}, 100+random.Int64N(3000), nil, paths...) {
			same++
		}
	}
	assert.Greater(t, same, 10)
}

func TestAStretchIsReadInBatches(t *testing.T) {
	const lines = 3000
	for _, s := range samples[:2] {
		inFolder(t, map[string]string{s.name: s.write(rand.New(rand.NewPCG(1, 1)), lines, 0)})
		p := mustSplit(t, Options{}, must(os.Stat(s.name)).Size()/3, s.name)
		got := must(p.read(t.Context(), Options{}, &chunk.Sizes{Range: 1000, Chunks: 4, Readers: 2, Shared: 1 << 20}))
		assert.Greater(t, got.batched, lines*3/4, s.name)
	}
}

// Each cut is tried, since a record that spans lines is misread only from some.
func TestARecordThatSpansACutIsNeverMisread(t *testing.T) {
	head := strings.Repeat(`{"t":"a"}`+"\n", sampleRecords)
	for _, odd := range []string{
		"{\"t\":\"b\",\"u\":\n{\"t\":\"inner\"}\n}", "[\n{\"t\":\"b\"},\n{\"t\":\"c\"}\n]", "{\"t\" \"b\",\n  \"u\":\n  {\"t\":\"inner\"}\n}", "{\"t\":\n{\"t\":\"b\"}",
	} {
		text := head + odd + "\n" + `{"t":"z"}` + "\n"
		inFolder(t, map[string]string{"a.jsonl": text})
		o := Options{SkipBad: true, Columns: []string{"t"}}
		want := must(readWhole(t.Context(), o, "a.jsonl"))
		p := mustSplit(t, o, int64(len(text)/2), "a.jsonl")
		require.Len(t, p.Parts, 2)
		for cut := len(head) - 1; cut < len(text); cut++ {
			p.Parts[0].Pieces[0].To = int64(cut)
			p.Parts[1].Pieces[0].From = int64(cut)
			if got, err := p.read(t.Context(), o, nil); err != nil {
				require.ErrorIs(t, err, errCutRecord)
				require.Greater(t, cut, len(head))
			} else {
				requireSameRecords(t, want, got)
			}
		}
	}
}

func TestAnEncodingThatShowsLate(t *testing.T) {
	ascii := strings.Repeat(strings.Repeat("plain ", 50)+"\n", 2000)
	inFolder(t, map[string]string{
		"western.txt": ascii + "caf\xe9\n" + ascii + "caf\u00e9\n",
		"stray.txt":   ascii + "caf\u00e9\n" + ascii + "caf\xe9\n",
	})
	assert.Len(t, requirePartsAsWhole(t, Options{}, 300_000, "stray.txt").Parts, 4)
	_, err := mustSplit(t, Options{}, 300_000, "western.txt").read(t.Context(), Options{}, nil)
	assert.ErrorContains(t, err, "--encoding windows-1252")
	requirePartsAsWhole(t, Options{Encoding: "windows-1252"}, 300_000, "western.txt")
	requirePartsAsWhole(t, Options{Encoding: "utf-8"}, 300_000, "western.txt")
}

func TestOnlySplitWarnsOfAFilesStart(t *testing.T) {
	russian := strings.Repeat("\xcf\xf0\xe8\xe2\xe5\xf2\n", 2*settleRecords)
	inFolder(t, map[string]string{"a.txt": russian, "b.txt": russian})
	p := requirePartsAsWhole(t, Options{}, 4000, "a.txt", "b.txt")
	assert.Equal(t, 2, strings.Count(p.warnings, "line 1: indexed byte for byte"))
	assert.Empty(t, must(p.read(t.Context(), Options{}, nil)).warnings)
}

func TestWhatIsNotCut(t *testing.T) {
	lines := strings.Repeat(`{"t":"a"}`+"\n", 50)
	for name, text := range map[string]string{
		"a.jsonl.gz": gzipped(lines), "gzipped": gzipped(lines), "a.csv": strings.Repeat("a,b\n", 50), "cr.txt": strings.Repeat("a\r", 50),
		"array.json": "[" + strings.Repeat(`{"t":"a"},`+"\n", 50) + "]", "pretty.json": strings.Repeat("{\n\"t\":\"a\"\n}\n", 50),
		"bulk.jsonl": strings.Repeat(`{"index":{}}`+"\n"+`{"t":"a"}`+"\n", 50), "wide.txt": encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), lines),
	} {
		inFolder(t, map[string]string{name: text})
		p := requirePartsAsWhole(t, Options{}, 5, name)
		assert.Len(t, p.Parts, 1, name)
		assert.Contains(t, p.warnings, "one task must read", name)
	}
}

// inGroups returns a Parquet file with row groups of so many rows.
func inGroups(groups, rows int, text func(row int) string) string {
	type row struct {
		ID   int64    `parquet:"id"`
		Body string   `parquet:"body"`
		Tags []string `parquet:"tags,list"`
	}
	var file strings.Builder
	w := parquet.NewGenericWriter[row](&file, parquet.MaxRowsPerRowGroup(int64(rows)))
	for i := range groups * rows {
		must(w.Write([]row{{int64(i), text(i), []string{"a", fmt.Sprint(i), "b"}[:i%4]}}))
	}
	must(0, w.Close())
	return file.String()
}

func TestParquetIsCutBetweenRowGroups(t *testing.T) {
	for _, file := range must(filepath.Glob("testdata/rows-*.parquet")) {
		requirePartsAsWhole(t, Options{StoresAll: true}, 1, file)
	}
	inFolder(t, map[string]string{"a.parquet": inGroups(7, 30, func(row int) string { return fmt.Sprint("row ", row) }), "none.parquet": inGroups(0, 1, nil)})
	assert.Len(t, requirePartsAsWhole(t, Options{ID: "id"}, 1, "a.parquet").Parts, 7)
	requirePartsAsWhole(t, Options{Columns: []string{"tags"}}, 5000, "a.parquet", "none.parquet", "a.parquet")
}

func TestPartsOfFolders(t *testing.T) {
	const log = "t/_delta_log/00000000000000000000.json"
	inFolder(t, map[string]string{
		"d/a/b.txt": "one\r\n", "d/a.txt": "two", "d/caf\xe9": "three", `d/"q`: "four", "d/.git/x": "no", "d/binary": "\x00", "e/c": "five",
		"t/old.jsonl": `{"t":"stale"}`, "t/k=v/new.jsonl": twoRecords, log: `{"add":{"path":"k=v/new.jsonl"}}`,
		"k=above/in/a.jsonl": `{"k":"own"}` + "\n" + `{"t":"x"}`,
	})
	assert.Greater(t, len(requirePartsAsWhole(t, Options{}, 4, "d").Parts), 2)
	assert.Len(t, requirePartsAsWhole(t, Options{}, 1000, "d", "e").Parts, 1)
	assert.Equal(t, []string{"t", "k"}, requirePartsAsWhole(t, Options{}, 4, "t").Settled.Columns)

	t.Chdir("k=above/in") // an absolute path must bring no partition
	p := requirePartsAsWhole(t, Options{Columns: []string{"k", "t"}}, 4, "a.jsonl")
	assert.True(t, filepath.IsAbs(string(p.Parts[0].Pieces[0].Path)))
}

func TestPartsOfWeights(t *testing.T) {
	inFolder(t, map[string]string{"a.jsonl": strings.Repeat(`{"t":"x","w":{"a b":2,"c":3}}`+"\n"+`{"t":"y"}`+"\n", 20)})
	o := Options{Weights: "w"}
	p := requirePartsAsWhole(t, o, 7, "a.jsonl")
	assert.Contains(t, p.warnings, "terms with a space")
	assert.Empty(t, must(p.read(t.Context(), o, nil)).warnings)
}

func TestColumnsAreSettledByTheFirstRecords(t *testing.T) {
	first := strings.Repeat(`{"t":"a","n":1}`+"\n", settleRecords-1)
	inFolder(t, map[string]string{
		"last.jsonl": first + `{"u":"b"}` + "\n" + first, "late.jsonl": first + first + `{"u":"b"}`, "number.jsonl": first + `{"n":"b"}`,
		"long.jsonl": strings.Repeat(first, searchFactor+1), "a.txt": "plain",
	})
	p := requirePartsAsWhole(t, Options{}, 1000, "last.jsonl")
	assert.Equal(t, []string{"t", "u"}, p.Settled.Columns)
	assert.Contains(t, p.warnings, `no text are not indexed unless --columns names them: "n"`)
	assert.Empty(t, must(p.read(t.Context(), Options{}, nil)).warnings)

	_, err := mustSplit(t, Options{}, 1000, "late.jsonl").read(t.Context(), Options{}, nil)
	assert.Regexp(t, fmt.Sprintf(`late.jsonl", byte offset %d: "u" holds text.*--columns`, 2*len(first)), err)
	_, err = mustSplit(t, Options{}, 1000, "last.jsonl", "a.txt").read(t.Context(), Options{}, nil)
	assert.Regexp(t, `a.txt": "body" holds text.*--columns`, err)
	_, err = splitAll(t.Context(), Options{}, 1000, "number.jsonl")
	assert.Regexp(t, `"n" has numbers.*--columns`, err)

	requirePartsAsWhole(t, Options{Columns: []string{"u", "n"}}, 1000, "late.jsonl")
	_, err = splitAll(t.Context(), Options{Columns: []string{"typo"}}, 1000, "late.jsonl")
	assert.ErrorContains(t, err, `no record has a field "typo"`)
	assert.Contains(t, mustSplit(t, Options{Columns: []string{"typo"}}, 1<<20, "long.jsonl").warnings, `the first 100,000 records have no field "typo"`)
	_, err = splitAll(t.Context(), Options{ID: "typo", SkipBad: true}, 1<<20, "long.jsonl")
	assert.ErrorContains(t, err, "too many to plan by")
}

func TestAChangedInputFailsItsPart(t *testing.T) {
	o := Options{SkipBad: true}
	for _, path := range []string{"d", "d/a.txt"} {
		inFolder(t, map[string]string{"d/a.txt": "one\ntwo\n"})
		p := mustSplit(t, o, 4, path)
		r := must(OpenPart(t.Context(), p.Parts[0], p.Settled, o))
		must(r.Next())
		require.NoError(t, os.Chtimes("d/a.txt", time.Time{}, time.Unix(1, 0)))
		assert.ErrorIs(t, newTranscript(&o).drain(r, nil), errChangedSincePlan, "while it is read")
		_, err := p.read(t.Context(), o, nil)
		assert.Regexp(t, `a.txt": .*plan again`, err)
		require.NoError(t, os.Remove("d/a.txt"))
		_, err = p.read(t.Context(), o, nil)
		assert.ErrorIs(t, err, errChangedSincePlan)
	}
}

func TestSplitAtItsEdges(t *testing.T) {
	inFolder(t, map[string]string{"empty.txt": "", "d/a.txt": "one", "d/work/plan.json": "{}"})
	p := requirePartsAsWhole(t, Options{}, 10, "empty.txt")
	assert.Contains(t, p.warnings, "no records")
	assert.Len(t, mustSplit(t, Options{Work: "d/work"}, 10, "d").Parts[0].Pieces, 1)
	for _, path := range []string{stdinPath, os.DevNull} {
		_, err := splitAll(t.Context(), Options{}, 10, path)
		assert.ErrorContains(t, err, "must be a file or a folder")
	}
}
