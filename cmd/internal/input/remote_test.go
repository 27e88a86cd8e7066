package input

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
)

const bucket = "s3://" + objecttest.Bucket + "/"

// onDiskAndS3 puts the same files in the working directory and in a bucket.
func onDiskAndS3(t *testing.T, files map[string]string) *objecttest.Server {
	t.Helper()
	inFolder(t, files)
	server := objecttest.Start(t)
	for name, data := range files {
		server.Put(name, []byte(data))
	}
	return server
}

// requireAsOnDisk reads a path from the bucket, at once and in parts.
func requireAsOnDisk(t *testing.T, o Options, partBytes int64, path string) {
	t.Helper()
	want := mustRead(t, o, path)
	got := mustRead(t, o, bucket+path)
	require.NotEmpty(t, want.Rows)
	require.Equal(t, want.content, got.content)
	require.Equal(t, want.stats, got.stats)
	require.Equal(t, want.total, got.total)
	require.Equal(t, got.total, got.read)
	require.Equal(t, want.warnings, strings.ReplaceAll(got.warnings, bucket, ""))
	requirePartsAsWhole(t, o, partBytes, bucket+path)
}

func noise(seed, bytes int) string {
	random := rand.New(rand.NewPCG(uint64(seed), 2))
	text := make([]byte, bytes)
	for i := range text {
		text[i] = 'a' + byte(random.IntN(26))
	}
	return string(text)
}

func TestObjectsGiveWhatFilesDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	files := map[string]string{
		"docs/a/b.txt": "one\r\n", "docs/a.txt": "two", "docs/a-b/c d+?.txt": "three", "docs/empty": "", "docs/z.gz": gzipped("four"),
		"docs/.git/x": "no", "docs/.git/y": "no", "docs/binary": "\x00", "docs-old/a": "no",
		"set/k=1/part-0": twoRecords, "set/k=1.5/part-0.gz": gzipped(twoRecords), "set/_SUCCESS": "",
		"delta/old.jsonl": `{"t":"stale"}`, "delta/new.jsonl": twoRecords, "delta/_delta_log/00000000000000000000.json": `{"add":{"path":"new.jsonl"}}`,
		"long.txt": strings.Repeat(noise(1, 999)+"\n", 1500), "long.txt.gz": gzipped(strings.ReplaceAll(noise(2, 2<<20), "ab", "\n")),
	}
	for _, s := range samples {
		files[s.name] = s.write(random, 300, 0)
	}
	for _, name := range must(filepath.Glob("testdata/rows-*.parquet")) {
		files["tables/"+filepath.Base(name)] = string(must(os.ReadFile(name)))
	}
	server := onDiskAndS3(t, files)
	server.Put("docs/", nil)
	server.Put("docs/a/", nil)
	server.Put("docs/a_$folder$", nil)
	server.PageSize(3)
	for _, failEvery := range []int{0, 7} {
		server.FailEvery(failEvery)
		for path, partBytes := range map[string]int64{
			"docs": 5, "docs/": 5, "set": 10, "delta": 10, "tables": 50_000, "long.txt": 400_000, "long.txt.gz": 400_000, "a.txt": 2000, "a.jsonl": 5000, "a.csv": 5000,
		} {
			t.Run(fmt.Sprint(path, failEvery), func(t *testing.T) { requireAsOnDisk(t, Options{Threads: 2}, partBytes, path) })
		}
	}
	// With no room, nothing is fetched ahead.
	requireAsOnDisk(t, Options{Memory: 1}, 5000, "tables")
	requireAsOnDisk(t, Options{Memory: 1}, 5, "docs")
}

func TestWhatAURLCannotBe(t *testing.T) {
	server := onDiskAndS3(t, map[string]string{"d/a.txt": "one", "d/out/x": "no", "d/outer": "two", "d/work/plan.json": "{}", "a.jsonl": twoRecords})
	assert.ErrorIs(t, read(Options{}, bucket+"d/a").err, fs.ErrNotExist)
	assert.ErrorIs(t, read(Options{Output: bucket + "d/"}, bucket+"d").err, errIsOutput)
	assert.ErrorContains(t, read(Options{}, "gs://b/d").err, "not supported")
	assert.Equal(t, []string{"a.txt", "outer"}, mustRead(t, Options{Output: bucket + "d/out", Work: bucket + "d/work/"}, bucket+"d").IDs)
	assert.Len(t, mustRead(t, Options{Format: FormatFiles}, strings.TrimSuffix(bucket, "/")).IDs, 5)

	server.Put("e/part-00000-0123456789ab.jsonl", []byte(twoRecords))
	assert.ErrorContains(t, read(Options{}, bucket+"e").err, "blob-dump export")

	signed := server.WebURL("a.jsonl") + "?token=secret"
	assert.Equal(t, mustRead(t, Options{}, "a.jsonl").content, mustRead(t, Options{}, signed).content)
	requirePartsAsWhole(t, Options{}, 5, server.WebURL("a.jsonl"))
	_, refused := splitAll(t.Context(), Options{}, 5, signed)
	assert.ErrorContains(t, refused, "holds no secret")
	for _, err := range []error{refused, read(Options{ID: "none"}, signed).err, read(Options{}, server.WebURL("none")+"?token=secret").err, read(Options{}, "s3://key:secret@bucket/d").err} {
		require.Error(t, err)
		assert.NotRegexp(t, "[=:]secret", err)
	}
}

func TestAFaultOfTheServerIsNeverPassedOver(t *testing.T) {
	server := onDiskAndS3(t, map[string]string{"d/a.txt": "one", "d/b.xz": "two", "d/c": "three", "s/a.jsonl": twoRecords, "s/b": twoRecords, "s/c.txt": "other"})
	for path, o := range map[string]Options{"d": {SkipBad: true}, "s": {SkipBad: true, Columns: []string{"t"}}} {
		server.Intercept(nil)
		before := server.Requests()
		mustRead(t, o, bucket+path+"/")
		for failing := range int32(server.Requests() - before) {
			var requests atomic.Int32
			server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
				if requests.Add(1) == failing+1 {
					objecttest.Refuse(w, http.StatusForbidden, "AccessDenied")
				} else {
					next.ServeHTTP(w, r)
				}
			})
			assert.Error(t, read(o, bucket+path+"/").err, "%s, request %d", path, failing)
		}
	}
}

func TestAChangedObjectIsAnError(t *testing.T) {
	server := onDiskAndS3(t, map[string]string{"d/a.txt": "one\ntwo\n", "d/empty": ""})
	o := Options{SkipBad: true}
	for _, change := range [][2]string{{"d/a.txt", "d/a.txt"}, {"d", "d/a.txt"}, {"d", "d/empty"}} {
		p := mustSplit(t, o, 4, bucket+change[0])
		server.Put(change[1], append(server.Get(change[1]), "more\n"...))
		_, err := p.read(t.Context(), o, nil)
		assert.ErrorIs(t, err, errChangedSincePlan)
	}
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		next.ServeHTTP(w, r)
		server.Put("d/a.txt", append(server.Get("d/a.txt"), "more\n"...))
	})
	assert.ErrorIs(t, read(o, bucket+"d/a.txt").err, object.ErrChanged)
}

func TestParquetIsReadInFewRequests(t *testing.T) {
	files := map[string]string{
		"long.parquet":  inGroups(3, 600, func(row int) string { return noise(row, 2000) }),
		"short.parquet": inGroups(1200, 2, func(row int) string { return noise(row, 500) }), // with a long footer too
	}
	server := onDiskAndS3(t, files)
	for _, c := range []struct {
		name, column string
		requests     int
		share        float64
	}{{"long.parquet", "body", 6, 1.1}, {"long.parquet", "id", 6, 0.1}, {"short.parquet", "body", 6, 1.1}} {
		o := Options{Columns: []string{c.column}}
		requests, sent := server.Requests(), server.SentBytes()
		assert.Equal(t, mustRead(t, o, c.name).content, mustRead(t, o, bucket+c.name).content)
		assert.LessOrEqual(t, server.Requests()-requests, c.requests, c)
		assert.Less(t, float64(server.SentBytes()-sent), c.share*float64(len(files[c.name])), c)
	}
	server.FailEvery(3)
	requireAsOnDisk(t, Options{}, 1<<20, "long.parquet")
	requireAsOnDisk(t, Options{Memory: 1 << 20}, 1<<20, "short.parquet")
}

func TestSplitMakesNoRequestForACut(t *testing.T) {
	server := onDiskAndS3(t, map[string]string{"a.txt": strings.Repeat("a line\n", 1<<18)})
	assert.Greater(t, len(mustSplit(t, Options{}, 1000, bucket+"a.txt").Parts), 1000)
	assert.LessOrEqual(t, server.Requests(), 3)
}

// meeting holds up the requests for the keys under d/ until so many have come, and counts them.
func meeting(t *testing.T, server *objecttest.Server, several int32, skipped string) *atomic.Int32 {
	t.Helper()
	requests := new(atomic.Int32)
	met := make(chan struct{})
	meet := sync.OnceFunc(func() { close(met) })
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if _, key, ok := strings.Cut(r.URL.Path, "/d/"); ok && key != skipped {
			if requests.Add(1) == several {
				meet()
			}
			select {
			case <-met:
			case <-time.After(20 * time.Second):
				t.Error("the requests come one by one")
				meet()
			}
		}
		next.ServeHTTP(w, r)
	})
	return requests
}

func TestSplitOpensLargeObjectsSideBySide(t *testing.T) {
	files := make(map[string]string)
	for i := range 3 * mostOpened {
		files[fmt.Sprintf("d/%02d.jsonl", i)] = strings.Repeat(fmt.Sprintf(`{"t":"%d"}`+"\n", i), 2*settleRecords)
	}
	server := onDiskAndS3(t, files)
	o := Options{Memory: 1} // so that nothing else is fetched ahead
	meeting(t, server, mostOpened/2, "00.jsonl")
	mustSplit(t, o, 10_000, bucket+"d/")
	requirePartsAsWhole(t, o, 10_000, bucket+"d/")

	server.Put("d/07.jsonl", []byte(strings.Repeat(`{"new":"field"}`+"\n", 2*settleRecords)))
	_, err := splitAll(t.Context(), o, 10_000, bucket+"d/")
	assert.Regexp(t, `07.jsonl": "new" holds text`, err)
}

func TestSmallObjectsAreFetchedSideBySideInsideTheMemory(t *testing.T) {
	const objectBytes, fit = 1000, 8
	files := make(map[string]string)
	for i := range 5 * fit {
		files[fmt.Sprint("d/", i)] = noise(i, objectBytes)
	}
	server := onDiskAndS3(t, files)
	requests := meeting(t, server, fit/2, "")
	r := must(Open(t.Context(), []string{bucket + "d/"}, Options{Format: FormatFiles, Threads: 1, Memory: fetchShare * fit * objectBytes}))
	defer r.Close()
	for read := range len(files) {
		must(r.Next())
		require.LessOrEqual(t, int(requests.Load()), read+fit)
	}
}
