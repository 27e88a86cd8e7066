package main

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// module maps the folders of a small module to their code, without the package clause.
type module map[string]string

const definitions = `
type Info struct {
	Name string 'json:"name"'
	Size int
	Kind Kind
}
func (Info) Check() error { return nil }
type Kind uint8
type Left struct{ N int }
type Right struct{ N int }
type Cache struct{ items []int }
func (*Cache) Last() Info { return Info{} }
type Sink interface{ Put(Info) }
`

const unmoved = `
const First, Second Kind = 0, 1
func Open(*Cache) []Info { return nil }
type Reader struct{ Info Info }
`

const user = `import "example.com/m/pub"
func Build(pub.Info) pub.Kind { return 0 }
`

var (
	released = module{"pub": definitions + unmoved, "user": user}
	moved    = module{
		"pub/internal/low": definitions,
		"pub": `import "example.com/m/pub/internal/low"
			type Info = low.Info
			type Kind = low.Kind
			type Left = low.Left
			type Right = low.Right
			type Cache = low.Cache
			type Sink = low.Sink` + unmoved,
		"user": user,
	}
)

// with returns m with some text replaced, which must be there.
func (m module) with(t *testing.T, text, replacement string) module {
	changed := module{}
	for folder, code := range m {
		changed[strings.ReplaceAll(folder, text, replacement)] = strings.ReplaceAll(code, text, replacement)
	}
	require.False(t, maps.Equal(m, changed), "no %q in the module", text)
	return changed
}

func (m module) write(t *testing.T) string {
	root := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(root, "go.mod"), []byte("module example.com/m\ngo 1.26\n"), 0o600))
	for folder, code := range m {
		code = "package " + filepath.Base(folder) + "\n" + strings.ReplaceAll(code, "'", "`")
		require.NoError(t, os.MkdirAll(filepath.Join(root, folder), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(root, folder, "code.go"), []byte(code), 0o600))
	}
	return root
}

// record does what "make api" does.
func (m module) record(t *testing.T) string {
	tool, err := exec.Command("go", "tool", "-n", "apidiff").Output()
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "api.export")
	command := exec.Command(strings.TrimSpace(string(tool)), "-m", "-w", path, "example.com/m")
	command.Dir = m.write(t)
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return path
}

func (m module) breaks(t *testing.T, record string) string {
	breaks, err := check(record, m.write(t))
	require.NoError(t, err)
	return strings.Join(breaks, "\n")
}

func TestAccepts(t *testing.T) {
	record := released.record(t)
	for name, m := range map[string]module{
		"no change":               released,
		"a new field, in place":   released.with(t, "Size int", "Size, More int"),
		"a move":                  moved,
		"a new method":            moved.with(t, "type Kind uint8", "type Kind uint8\nfunc (Kind) More() {}"),
		"a new last field":        moved.with(t, "Kind Kind\n}", "Kind Kind\n\tMore int\n}"),
		"other unexported fields": moved.with(t, "items []int", "a, b map[int]int"),
	} {
		t.Run(name, func(t *testing.T) { require.Empty(t, m.breaks(t, record)) })
	}
}

func TestRefuses(t *testing.T) {
	record := released.record(t)
	for _, c := range []struct{ name, text, replacement, want string }{
		{"a removed field", "Size int", "", "Info.Size: removed"},
		{"a retyped field", "Size int", "Size int64", "Info.Size: changed from int to int64"},
		{"a field of another moved type", "Kind Kind", "Kind Left", "Info.Kind: changed"},
		{"a new field among the old", "Size int", "Size, More int", "Info: moved, and changed"},
		{"a first unexported field", "Size int", "Size, more int", "Info: moved, and changed"},
		{"reordered fields", "Size int\n\tKind Kind", "Kind Kind\n\tSize int", "Info: moved, and changed"},
		{"a field that becomes embedded", "Kind Kind", "Kind", "Info: moved, and changed"},
		{"another tag", `json:"name"`, `json:"title"`, "Info: moved, and changed"},
		{"other comparability", "items []int", "items int", "Cache: moved, and changed"},
		{"a wider number", "Kind uint8", "Kind uint16", "Kind: moved, and changed"},
		{"a removed method", "Check()", "check()", "Info.Check: removed"},
		{"a retyped method", "Last()", "Last(int)", "Last: changed"},
		{"a method that needs a pointer", "(Info) Check", "(*Info) Check", "Info.Check: removed"},
		{"a wider interface", "Put(Info)", "Put(Info); More()", "Sink.More: added"},
		{"another constant", "0, 1", "0, 2", "Second: value changed from 1 to 2"},
		{"two types made one", "low.Right", "low.Left", "became one type"},
		{"no alias", "type Left = low.Left", "", "Left: removed"},
		{"a move to a public package", "pub/internal/low", "pub/low", "Info: changed"},
		{"a removed function", "func Open", "func open", "Open: removed"},
		{"a retyped function", "Build(pub.Info)", "Build(pub.Left)", "Build: changed"},
		{"a removed field, in place", "Reader struct{ Info Info }", "Reader struct{}", "Reader.Info: removed"},
		{"a removed package", "user", "other", "example.com/m/user: removed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			require.Contains(t, moved.with(t, c.text, c.replacement).breaks(t, record), c.want)
		})
	}
}

func TestMovedTypesStayCheckedAfterTheNextRecord(t *testing.T) {
	record := moved.record(t)
	require.Empty(t, moved.breaks(t, record))
	require.Empty(t, moved.with(t, "Size int", "Size, More int").breaks(t, record))
	require.Contains(t, moved.with(t, "Size int", "").breaks(t, record), "Info.Size: removed")
}

func TestUnreadableInputIsAnError(t *testing.T) {
	_, err := check("main.go", released.write(t))
	require.ErrorContains(t, err, "main.go")
	_, err = check(released.record(t), released.with(t, "Size int", "Size nothing").write(t))
	require.ErrorContains(t, err, "nothing")
}
