package input

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFolderOfFiles(t *testing.T) {
	inFolder(t, map[string]string{
		"docs/b.txt":                      "one\r\ntwo\r",
		"docs/a/deep.md":                  "\xff\xfeh\x00i\x00",
		"docs/a/empty":                    "",
		"docs/c.txt.gz":                   gzipped("packed"),
		"docs/data.json":                  "{}",
		"docs/image":                      "\x89PNG",
		"docs/zeros":                      strings.Repeat("a\x00\x00", 10_000),
		"docs/.git/config":                "hidden",
		"docs/out.fts":                    "the old output",
		"docs/.out.fts.12345.ftsblob-tmp": "half of the new one",
	})
	got := mustRead(t, Options{Output: "docs/a/../out.fts"}, "docs")
	assert.Equal(t, content{
		Columns: []string{"body"},
		IDs:     []string{"a/deep.md", "a/empty", "b.txt", "c.txt.gz", "data.json"},
		Rows:    column("hi", "", "one\ntwo\n", "packed", "{}"),
	}, got.content)
	assert.Equal(t, Stats{Records: 5, TextBytes: 18, SkippedBinaries: 2, SkippedVCS: 1}, got.stats)
	assert.Equal(t, got.total, got.read)
	assert.Empty(t, got.warnings)
}

func TestLinksAreFollowedOnce(t *testing.T) {
	inFolder(t, map[string]string{"docs/sub/a": "a", "outside/b": "b", "out.fts": "old"})
	for link, target := range map[string]string{
		"docs/sub/loop": "..", "docs/up": "..", "docs/self": "self", "docs/dangling": "nowhere",
		"docs/x": "../outside", "docs/y": "../outside", "outside/back": "../docs",
		"docs/file": "sub/a", "docs/output": "../out.fts",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip("links are not available:", err)
		}
	}
	got := mustRead(t, Options{Output: "out.fts"}, "docs")
	assert.Equal(t, []string{"file", "sub/a", "x/b"}, got.IDs)
	assert.EqualValues(t, 6, got.stats.SkippedOther)
}

func TestSeveralPaths(t *testing.T) {
	inFolder(t, map[string]string{"a/x": "1", "b/x": "2", "loose.txt": "3\n4", "t.csv": "title\nx\n", "u.csv": "Body,title\ny,z\n"})

	assert.Equal(t, []string{"b/x", "a/x"}, mustRead(t, Options{}, "b", "./a/").IDs)
	assert.Equal(t, []string{"a/x", "loose.txt"}, mustRead(t, Options{Format: FormatFiles}, "a", "loose.txt").IDs)
	assert.Equal(t, column("1", "3", "4"), mustRead(t, Options{Format: FormatLines}, "a", "loose.txt").Rows)
	assert.Equal(t, [][]string{{"x", ""}, {"z", "y"}, {"", "3"}, {"", "4"}}, mustRead(t, Options{}, "t.csv", "u.csv", "loose.txt").Rows)
	assert.Contains(t, mustRead(t, Options{Columns: []string{"body"}}, "t.csv", "u.csv").warnings, `"t.csv", line 1: there is no field "body"`)

	assert.ErrorContains(t, read(Options{}, "a", "loose.txt").err, "--input-format files")
	assert.ErrorContains(t, read(Options{Output: "./loose.txt"}, "t.csv", "loose.txt").err, `"loose.txt": this input is also the output`)
	assert.ErrorContains(t, read(Options{}, "-", "-").err, "twice")
	missing := read(Options{}, "t.csv", "absent")
	assert.ErrorIs(t, missing.err, os.ErrNotExist)
	assert.Empty(t, missing.Rows, "it is found before any work")
}

func TestFolderOfShards(t *testing.T) {
	files := map[string]string{"set/_SUCCESS": "", "set/README.md": "about", "set/.part-00.crc": "x"}
	var want [][]string
	for shard := range 9 {
		var text strings.Builder
		for n := range 300 * (shard % 4) {
			value := fmt.Sprint(shard, " ", n, strings.Repeat(" word", 200))
			fmt.Fprintf(&text, "{\"t\":%q}\n", value)
			want = append(want, []string{value})
		}
		name := fmt.Sprintf("set/part-%02d.jsonl", shard)
		switch shard % 3 {
		case 0:
			files[name] = text.String()
		case 1:
			files[name+".gz"] = gzipped(text.String())
		case 2:
			files[name+".zst"] = zstded(text.String())
		}
	}
	inFolder(t, files)
	for _, o := range []Options{{Threads: 1}, {Threads: 2, Memory: 1}, {Threads: 8, Memory: 128 << 20}} {
		got := mustRead(t, o, "set")
		assert.True(t, assert.ObjectsAreEqual(content{Columns: []string{"t"}, Rows: want}, got.content))
		assert.EqualValues(t, 3, got.stats.SkippedOther)
		assert.Equal(t, got.total, got.read)
	}

	require.NoError(t, os.WriteFile("set/notes.txt", []byte("no shard"), 0o644))
	assert.Contains(t, mustRead(t, Options{}, "set").warnings, "most look like shards")
	asked := mustRead(t, Options{Columns: []string{"t"}}, "set")
	assert.Len(t, asked.Rows, len(want))
	assert.Contains(t, asked.warnings, "1 of the files are not named as shards")
}

func TestDamagedFileInAFolder(t *testing.T) {
	inFolder(t, map[string]string{"d/a.gz": gzipped("some text")[:20], "d/b": "fine"})
	assert.ErrorContains(t, read(Options{}, "d").err, "cut short; --skip-bad")
	assert.Equal(t, []string{"b"}, mustRead(t, Options{SkipBad: true}, "d").IDs)
}

func TestAPipeAsOneDocument(t *testing.T) {
	got := readFile(t, Options{Format: FormatFiles}, stdinPath, "one\ntwo")
	assert.Equal(t, column("one\ntwo"), got.Rows)
	assert.Empty(t, got.warnings)
}
