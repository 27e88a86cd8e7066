package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const notes = `{"id":"a","title":"Harbour lights","body":"Lights in a harbour. Harbours\n light the Café.","tags":["red harbour","lights on"],"url":"u1"}
{"id":"b","title":"東京大学の夜","body":"","tags":[],"url":"u2"}
`

// textOf drops the line of each hit, and the indent of the others.
func textOf(out string) (lines []string) {
	for line := range strings.Lines(out) {
		if text, isText := strings.CutPrefix(line, "    "); isText {
			lines = append(lines, strings.TrimSuffix(text, "\n"))
		}
	}
	return lines
}

func TestShowAndSnippets(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"notes.jsonl": notes})
	const flags = " notes.jsonl --id id --analyzer english --columns title,body,tags --positions --store=title,body,tags,url"
	ftsblob.OK("build -o notes.fts" + flags)
	ftsblob.OK("add folder" + flags)
	for args, want := range map[string][]string{
		"cafe --show url,tags,url":            {"url: u1", "tags: red harbour", "tags: lights on"},
		"cafe --show body":                    {`body: Lights in a harbour. Harbours\x0a light the Café.`},
		"cafe --show url --snippets":          {"url: u1", "body: Lights in a harbour. Harbours light the **Café**."},
		"harb* --snippets --column tags":      {"tags: red **harbour**"},
		"東京 --snippets":                       {"title: **東京**大学の夜"},
		"--syntax --snippets -- -harbour":     {"title: 東京大学の夜"},
		`--syntax --snippets "harbour-light"`: {"title: **Harbour lights**", "body: Lights in a harbour. **Harbours light** the Café."},
	} {
		for _, source := range []string{"notes.fts", "folder"} {
			assert.Equal(t, want, textOf(ftsblob.OK("search "+source+" "+args).Out), "%s %s", source, args)
		}
	}
	assert.Contains(t, ftsblob.OK("search notes.fts red --json --show url,tags --snippets").Out,
		`"fields":{"url":"u1","tags":["red harbour","lights on"]},`+
			`"snippets":{"tags":[{"text":"red harbour","matches":[{"start":0,"end":3}],"value":0,"offset":0}]}}`+"\n")
	assert.Contains(t, ftsblob.OK("search notes.fts 東京 --json --show tags").Out, `"id":"b","fields":{}}`)
	assert.Contains(t, ftsblob.OK("search notes.fts 東京 --json --show body").Out, `"fields":{"body":""}}`)
}

func TestEachQueryHasItsOwnSnippets(t *testing.T) {
	filler := strings.Repeat("Nothing else did. ", 30)
	ftsblob := inFolder(t, map[string]string{"in.txt": "A ship came. " + filler + "A ferry went.", "queries": "1\tship\n2\tferry\n"})
	ftsblob.OK("build in.txt -o in.fts --store")
	lines := textOf(ftsblob.OK("search in.fts --queries queries --snippets").Out)
	require.Len(t, lines, 2)
	assert.Regexp(t, `^body: A \*\*ship\*\* came\. [^*]* …$`, lines[0])
	assert.Regexp(t, `^body: … [^*]* A \*\*ferry\*\* went\.$`, lines[1])
}

func TestStoredTextStaysText(t *testing.T) {
	const text = "\x1b[2J \xff\xfe night\x07\u009b\u202e train \x7f\\ \ufffd"
	ftsblob := inFolder(t, map[string]string{"in.txt": text, "keys.jsonl": `{"a\u202e":"train"}`})
	ftsblob.OK("build in.txt -o in.fts --store --positions --encoding utf-8")
	const search = `search in.fts --syntax "night-train" --show body --snippets`
	assert.Equal(t, []string{
		`body: \x1b[2J \xff\xfe night\x07\u009b\u202e train \x7f\\ ` + "\ufffd",
		`body: \x1b[2J \xff\xfe **night\x07\u009b\u202e train** \x7f\\ ` + "\ufffd",
	}, textOf(ftsblob.OK(search).Out))

	out := ftsblob.OK(search + " --json").Out
	assert.Contains(t, out, `"body":"\u001b[2J \udcff\udcfe night\u0007\u009b\u202e train \u007f\\ `)
	var hit struct {
		Snippets map[string][]struct {
			Text    string
			Matches []struct{ Start, End int }
		}
	}
	require.NoError(t, json.Unmarshal([]byte(out), &hit))
	got := hit.Snippets["body"][0]
	assert.Equal(t, strings.Replace(text, "\xff\xfe", "??", 1), got.Text)
	assert.Equal(t, "night\x07\u009b\u202e train", got.Text[got.Matches[0].Start:got.Matches[0].End])

	ftsblob.OK("build keys.jsonl -o keys.fts --store")
	assert.Equal(t, []string{`a\u202e: **train**`}, textOf(ftsblob.OK("search keys.fts train --snippets").Out))
	assert.Contains(t, ftsblob.OK("search keys.fts train --snippets --json").Out, `{"a\u202e":[`)
}

func TestWhatIsNotStoredCannotBeShown(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"notes.jsonl": notes})
	ftsblob.OK("build notes.jsonl -o plain.fts")
	ftsblob.OK("build notes.jsonl -o url.fts --columns body --store=url")
	ftsblob.OK("build notes.jsonl -o title.fts --store=title")
	const remedy = `"body", which is not stored; build it again with --store`
	requireRefusal(t, ftsblob, "search title.fts nothing --show title,body", 1, remedy)
	requireRefusal(t, ftsblob, "search title.fts cafe --snippets --column body", 1, remedy)
	requireRefusal(t, ftsblob, "search plain.fts cafe --snippets", 1, "none is stored; build it again with --store")
	requireRefusal(t, ftsblob, "search url.fts cafe --snippets", 1, "none is stored; build it again with --store")
	requireRefusal(t, ftsblob, "search title.fts cafe --show titel", 2, `no column "titel"`)
	requireRefusal(t, ftsblob, "search title.fts cafe --show=", 2, `names no column; those that are stored are ["title"]`)
	requireRefusal(t, ftsblob, "search title.fts cafe --show title --count", 2, "count")
	requireRefusal(t, ftsblob, "search title.fts cafe --snippets --trec", 2, "trec")

	partly := ftsblob.OK("search title.fts cafe --snippets --column body --column title")
	assert.Contains(t, partly.Err, remedy)
	assert.Equal(t, []string{"title: Harbour lights"}, textOf(partly.Out))
}

func TestColourIsOnlyForATerminalThatWantsIt(t *testing.T) {
	t.Setenv("TERM", "xterm")
	t.Setenv("NO_COLOR", "")
	assert.Equal(t, boldRedMarks, marksFor(true))
	assert.Equal(t, plainMarks, marksFor(false))
	t.Setenv("NO_COLOR", "1")
	assert.Equal(t, plainMarks, marksFor(true))
	t.Setenv("NO_COLOR", "")
	t.Setenv("TERM", "dumb")
	assert.Equal(t, plainMarks, marksFor(true))
}
