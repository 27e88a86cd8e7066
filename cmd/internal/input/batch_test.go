package input

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/chunk"
	"github.com/ftsblob/ftsblob/fts"
)

// transcript is all that a caller can see of some inputs.
type transcript struct {
	// events are the records and the warnings of parsers, in order.
	events []string
	// warnings also has those about encodings, which come with a read and not with a record.
	warnings []string
	columns  []string
	stats    Stats
	progress int64
	err      string

	places  map[int64]string // of the records that came from Next
	batched int
}

func (s *transcript) addRecord(o Options, id []byte, cells [][][]byte) {
	event := append([]byte("id "), id...)
	for column, values := range cells {
		if isEmpty := len(values) == 1 && len(values[0]) == 0; len(values) == 0 || isEmpty && !o.storesAny() {
			continue
		}
		event = append(event, '<', byte('0'+column))
		for _, value := range values {
			event = append(append(event, '>'), value...)
		}
	}
	s.events = append(s.events, string(event))
}

func cellOf(b fts.Batch, cell int) (values [][]byte) {
	from, to := int32(cell), int32(cell+1)
	if len(b.Lists) > 0 {
		from, to = b.Lists[from], b.Lists[to]
	}
	for i := from; i < to; i++ {
		value := b.Data[b.Offsets[i]:b.Offsets[i+1]]
		if len(b.Weights) > 0 {
			value = fmt.Appendf(nil, "%s=%d", value, b.Weights[i])
		}
		values = append(values, value)
	}
	return values
}

func (s *transcript) addBatch(r *Reader, batch Batch) {
	for i := range batch.Records {
		var id []byte
		if r.HasIDs() {
			id = cellOf(batch.IDs.Values(), i)[0]
		}
		var cells [][][]byte
		for column := range batch.Columns {
			cells = append(cells, cellOf(batch.Columns[column].Values(), i))
		}
		s.addRecord(r.options, id, cells)
	}
	s.batched += batch.Records
	go batch.Release()
}

// step takes a batch if sizes are given and there is one, and else a record.
func (s *transcript) step(r *Reader, inBatches bool) error {
	if inBatches {
		if batch, ok := r.NextBatch(math.MaxUint32); ok {
			s.addBatch(r, batch)
			return nil
		}
	}
	record, err := r.Next()
	if err != nil {
		return err
	}
	lists := record.TakeLists()
	cells := make([][][]byte, len(record.Cells))
	for column, text := range record.Cells {
		if text != nil {
			cells[column] = [][]byte{text}
		}
	}
	for _, list := range lists {
		cells[list.Column] = cellOf(list.Values, 0)
	}
	s.addRecord(r.options, record.ID, cells)
	s.places[r.Stats().Records] = r.Where()
	return nil
}

// transcribe reads in batches if it is given their sizes. It calls between before each step.
func transcribe(ctx context.Context, o Options, sizes *chunk.Sizes, between func(*Reader), paths ...string) *transcript {
	s := &transcript{places: make(map[int64]string)}
	o.Warn = func(message string) {
		s.warnings = append(s.warnings, message)
		if !strings.Contains(message, "encoding") {
			s.events = append(s.events, message)
		}
	}
	o.Threads = 2
	r, err := Open(ctx, paths, o)
	if err != nil {
		s.err = err.Error()
		return s
	}
	defer r.Close()
	if sizes != nil {
		r.chunks = chunk.NewPool[parsed](*sizes)
	}
	for err == nil {
		if between != nil {
			between(r)
		}
		err = s.step(r, sizes != nil)
	}
	s.err = err.Error()
	s.columns = r.Columns()
	s.stats = r.Stats()
	if err == io.EOF { //nolint:errorlint // it is never wrapped
		s.progress, _ = r.Progress()
	}
	return s
}

// requireSameBothWays returns the transcript with batches.
func requireSameBothWays(t *testing.T, o Options, sizes chunk.Sizes, paths ...string) *transcript {
	t.Helper()
	want := transcribe(t.Context(), o, nil, nil, paths...)
	got := transcribe(t.Context(), o, &sizes, nil, paths...)
	require.Equal(t, want.err, got.err)
	require.Equal(t, want.warnings, got.warnings)
	for i := range min(len(want.events), len(got.events)) {
		if want.events[i] != got.events[i] {
			require.Equal(t, want.events[i], got.events[i], "event %d", i)
		}
	}
	require.Equal(t, len(want.events), len(got.events))
	require.Equal(t, want.columns, got.columns)
	require.Equal(t, want.stats, got.stats)
	require.Equal(t, want.progress, got.progress)
	for record, place := range got.places {
		if place != want.places[record] {
			require.Equal(t, want.places[record], place, "record %d", record)
		}
	}
	return got
}

// sample is a kind of file: its usual lines, and the odd ones that turn up among them.
// In both, # stands for the line's number and @ for some words.
type sample struct {
	name, head string
	usual, odd []string
}

var oddText = []string{"caf\u00e9 @", "\xff@", "@ caf\xe9 @", "\xe6\xb8", "\xaf@", "\xcf\xf0\xe8\xe2\xe5\xf2 \x81", "\ufeff@", "@\r@", "@\r\r", "\x00", "<b>@</b> &amp;", strings.Repeat("@", 300)}

func around(before string, texts []string, after string) (lines []string) {
	for _, text := range texts {
		lines = append(lines, before+text+after)
	}
	return lines
}

var samples = []sample{
	{name: "a.txt", usual: []string{"@", "@ @ @", "#", ""}, odd: oddText},
	{
		name: "a.jsonl",
		usual: []string{
			`{"id":"#","body":"@","n":#}`, `{"body":"@\n\"\u00e9","id":#,"tags":["@","","@"]}`,
			`{"id":"#","body":null,"tags":[]}`, ` {"id":"#","body":"","meta":{"by":"@"}} `,
		},
		odd: append(around(`{"id":"#","body":"`, oddText, `"}`),
			``, ` `, `{}`, `{"id":"#","late":"@"}`, `{"id":"#","late":#}`, `{"id":"#","late":null}`, `{"id":"#","n":"@"}`, `{"id":"#","key#":{}}`,
			`{"id":"#","meta":"@"}`, `{"id":"#","b\u006fdy":"@"}`, `{"body":"@"}`, `{"id":[1,2]}`, `{"id":"`+strings.Repeat("x", 1025)+`"}`,
			`{"id":"#","body":"@`, `{"id":"#",`, `  "body":"@"}`, `}`, `#`, `"@"`, `[INFO] @`, `[]`, "[ \ufeff]", `[{"id":"#"},{"id":"#b"}]`,
			"[\n{\"id\":\"#\"}\n]", "{\"id\":\"#\",\"meta\":\n{\"id\":\"#b\"}\n}", `{"id":"#"}{"id":"#b"}`, `{"id":"#"} x`, "\ufeff{\"id\":\"#\"}",
			`{"id":"#","tags":[`+strings.Repeat(`"x",`, maxHeldValues)+`"y"]}`),
	},
	{
		name: "a.csv", head: "id,body,n,tags,tags\n",
		usual: []string{`#,@,#,,`, `#,"@, ""@""",1,@,@`, ` #,,,@,`},
		odd: append(around(`#,`, oddText, `,,,`),
			``, `,,,,`, `#,@`, `#,@,@,,`, `,@,,,`, `#,@,,,,,`, `id,body,n,tags,tags`, "#,\"@\n#,@,,,\n@\",,,", "#,\"@\r@\",,,", "#,@,,,\r#b,@,,,",
			`#,"@,,,`, `#,5" nail,,,`, `#,"@" said,,,`, `#,\N,,,`, `#,a\tb,,,`, `#,C:\temp,,,`, `#,"\d",,,`, "#,@,,,\\\n@", `\.`),
	},
	{
		name: "a.tsv", head: "id\tbody\ttags\n",
		usual: []string{"#\t@\t@", "#\t@ \"@\"\t"},
		odd:   append(around("#\t", oddText, "\t"), "", "#\t\"@\t", "#\t@\"\t", "#\t\"@\n@\"\t", "#\t@\\\n@\t", "#\ta\\nb\t", "#"),
	},
}

// write returns some lines, of which about so many are odd.
func (s sample) write(random *rand.Rand, lines, odd int) string {
	words := []string{"a", "tide", "harbour lights", "the long night of the northern coast"}
	lineEnds := [][]string{{"\n"}, {"\n"}, {"\r\n"}, {"\n", "\r\n"}}[random.IntN(4)]
	odds := []string{pick(random, s.odd), pick(random, s.odd), pick(random, s.odd), pick(random, s.odd)}
	var text strings.Builder
	text.WriteString(pick(random, []string{"", "", "", "\ufeff"}) + s.head)
	for i := range lines {
		line := pick(random, s.usual)
		if random.IntN(lines) < odd && i > lines/8 {
			line = pick(random, odds)
		}
		line = strings.ReplaceAll(line, "#", fmt.Sprint(i+1))
		text.WriteString(strings.ReplaceAll(line, "@", pick(random, words)) + pick(random, lineEnds))
	}
	return text.String()[:text.Len()-pick(random, []int{0, 0, 1, 2})]
}

func pick[T any](random *rand.Rand, choices []T) T { return choices[random.IntN(len(choices))] }

func randomOptions(random *rand.Rand, hasFields bool) Options {
	o := Options{
		SkipBad:          random.IntN(4) > 0,
		StripHTML:        random.IntN(8) == 0,
		StoresAll:        random.IntN(4) == 0,
		Encoding:         pick(random, []string{"", "", "", "", "", "utf-8", "windows-1252"}),
		MaxDocumentBytes: pick(random, []int{0, 0, 0, 200}),
	}
	if hasFields {
		o.ID = pick(random, []string{"", "id"})
		o.Columns = pick(random, [][]string{nil, nil, {"body"}, {"tags", "body"}})
		o.Stored = pick(random, [][]string{nil, nil, nil, {"id"}, {"tags"}})
		o.Escapes = pick(random, []string{"", "", "", EscapesBackslash})
	}
	return o
}

func randomSizes(random *rand.Rand, most int) chunk.Sizes {
	return chunk.Sizes{Range: most/16 + random.IntN(most), Chunks: 1 + random.IntN(6), Readers: random.IntN(4), Shared: pick(random, []int64{2 << 10, 1 << 20})}
}

func TestBatchesGiveWhatRecordsDo(t *testing.T) {
	inFolder(t, nil)
	for kind, s := range samples {
		var records, batched int
		for seed := range uint64(batchSeeds) {
			t.Run(fmt.Sprint(s.name, seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, uint64(kind)))
				lines, most := 600, 600
				if seed%20 == 0 { // past the head, which is read before any record
					lines, most = 30_000, 20_000
				}
				require.NoError(t, os.WriteFile(s.name, []byte(s.write(random, lines, pick(random, []int{1, 4, 20}))), 0o644))
				got := requireSameBothWays(t, randomOptions(random, kind > 0), randomSizes(random, most), s.name)
				records += int(got.stats.Records)
				batched += got.batched
			})
		}
		assert.Greater(t, batched, records/4, "%s: batches must have a good share, or this shows nothing", s.name)
	}
}

const batchSeeds = 100

func TestBatchesOfSeveralInputs(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 9))
		files := map[string]string{"cr.txt": strings.Repeat("old\r", 500), "b.txt.gz": gzipped(samples[0].write(random, 300, 0))}
		paths := []string{"cr.txt", "b.txt.gz", "set"}
		for _, s := range samples {
			files[s.name] = s.write(random, 400, 2)
			paths = append(paths, s.name)
		}
		files["set/lang=en/a.jsonl"] = samples[1].write(random, 400, 2)
		files["set/lang=fr/a.jsonl"] = samples[1].write(random, 400, 2)
		random.Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
		inFolder(t, files)
		got := requireSameBothWays(t, Options{SkipBad: true, StoresAll: seed%2 == 0}, randomSizes(random, 600), paths...)
		assert.Positive(t, got.batched)
	}
}

// A read tells of invalid bytes before the records in it are parsed, so the order of
// warnings depends on where reads end.
func TestBatchesKeepTheOrderOfWarnings(t *testing.T) {
	line := strings.Repeat("x", 99) + "\n"
	for before := 2000; before < 3400; before += 100 {
		text := "\u00e9\n" + strings.Repeat(line, before) + strings.Repeat("y", 300) + "\n" + strings.Repeat(line, 600) + "\xff\n"
		inFolder(t, map[string]string{"a.txt": text})
		got := requireSameBothWays(t, Options{SkipBad: true, MaxDocumentBytes: 200}, smallChunks, "a.txt")
		assert.Len(t, got.warnings, 2)
	}
}

var smallChunks = chunk.Sizes{Range: 4096, Chunks: 4, Readers: 2, Shared: 1 << 16}

func TestAllButTheFirstPlainRecordsComeInBatches(t *testing.T) {
	for _, s := range samples {
		text := s.write(rand.New(rand.NewPCG(1, 2)), 5000, 0)
		if s.name == "a.txt" {
			text = "first\n" + strings.Repeat("long ", 100_000) + "\n" + text
		}
		inFolder(t, map[string]string{s.name: text})
		got := requireSameBothWays(t, Options{SkipBad: true}, smallChunks, s.name)
		assert.LessOrEqual(t, len(got.places), sampleRecords+1, s.name)
		assert.NotContains(t, got.places[2], "a.txt", "the long line")
	}
}

func TestBatchesOfStandardInputThatIsAFile(t *testing.T) {
	inFolder(t, map[string]string{"a.txt": "skipped\n" + strings.Repeat("kept\n", 5000)})
	file := must(os.Open("a.txt"))
	defer file.Close()
	must(file.Seek(int64(len("skipped\n")), io.SeekStart))
	got := transcribe(t.Context(), Options{Stdin: file}, &smallChunks, nil, stdinPath)
	assert.Equal(t, Stats{Records: 5000, TextBytes: 20_000}, got.stats)
	assert.Equal(t, 4999, got.batched)
	assert.EqualValues(t, 25_000, got.progress)
}

func TestBatchesOfAFileThatChangesSize(t *testing.T) {
	text := strings.Repeat("0123456789\n", 50_000) + "half"
	for name, changed := range map[string]string{"grows": text + " a line\n" + text, "shrinks": text[:400_000]} {
		var transcripts []*transcript
		for _, sizes := range []*chunk.Sizes{nil, &smallChunks} {
			inFolder(t, map[string]string{"a.txt": text})
			file := must(os.OpenFile("a.txt", os.O_WRONLY, 0))
			isChanged := false
			transcripts = append(transcripts, transcribe(t.Context(), Options{}, sizes, func(r *Reader) {
				if r.Stats().Records > 1000 && !isChanged {
					must(file.WriteString(changed))
					require.NoError(t, file.Truncate(int64(len(changed))))
					isChanged = true
				}
			}, "a.txt"))
			require.NoError(t, file.Close())
		}
		assert.Len(t, transcripts[1].events, strings.Count(changed, "\n")+1, name)
		assert.True(t, assert.ObjectsAreEqual(transcripts[0].events, transcripts[1].events), name)
		assert.Greater(t, transcripts[1].batched, len(transcripts[1].events)*9/10, name)
	}
}

func TestCancellingEndsBatches(t *testing.T) {
	inFolder(t, map[string]string{"a.txt": strings.Repeat("word\n", 50_000)})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var before int64
	got := transcribe(ctx, Options{}, &smallChunks, func(r *Reader) {
		if before = r.Stats().Records; before > 1000 {
			cancel()
		}
	}, "a.txt")
	assert.Equal(t, context.Canceled.Error(), got.err)
	assert.Less(t, before, int64(2000))
	assert.Equal(t, before, got.stats.Records)
}

func TestBatchKeepsToItsLimitAndOutlivesTheReader(t *testing.T) {
	inFolder(t, map[string]string{"a.txt": strings.Repeat("word\n", 400_000)})
	r := must(Open(t.Context(), []string{"a.txt"}, Options{Threads: 2}))
	must(r.Next())
	batch, ok := r.NextBatch(math.MaxUint32)
	require.True(t, ok)
	defer batch.Release()
	_, ok = r.NextBatch(1000)
	assert.False(t, ok)
	require.NoError(t, r.Close())
	assert.True(t, strings.Repeat("word", batch.Records) == string(batch.Columns[0].Values().Data))
}

// FuzzBatches puts any bytes after the first records of each kind of file.
func FuzzBatches(f *testing.F) {
	for kind, s := range samples {
		f.Add([]byte(strings.Join(s.odd[:len(s.odd)-1], "\n"+s.usual[0]+"\n")), uint8(kind), uint64(kind))
	}
	f.Fuzz(func(t *testing.T, data []byte, kind uint8, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := samples[int(kind)%len(samples)]
		inFolder(t, map[string]string{s.name: s.write(random, sampleRecords+10, 0) + string(data) + s.write(random, 10, 0)})
		requireSameBothWays(t, randomOptions(random, s.name != "a.txt"), randomSizes(random, 200), s.name)
	})
}
