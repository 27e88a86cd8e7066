package ingest

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/internal/fspath"
)

// Ledger is the note that an Adder commits: how a folder's inputs are read, and how
// far. It is one JSON object:
//
//	{"ftsblob_add": 1, "columns": ["title"], "id": "id", "has_ids": true,
//	 "inputs": {
//	  "/data/a.jsonl": {"records": 1200, "digest": "8731...", "whole": true},
//	  "/data/b.csv":   {"records": 500, "digest": "1490...", "whole": false, "flags": "--quotes none"}}}
//
// A path that is not UTF-8 is spelled as a quoted Go string.
type Ledger struct {
	Version int `json:"ftsblob_add"`
	// Columns, Weights, ID and HasIDs hold for every input.
	Columns []string `json:"columns,omitempty"`
	Weights string   `json:"weights,omitempty"`
	ID      string   `json:"id,omitempty"`
	HasIDs  bool     `json:"has_ids"`
	// Positions and Store are the last --positions and --store, which a column that is new follows.
	Positions []string `json:"positions,omitempty"`
	Store     []string `json:"store,omitempty"`
	// Inputs is by absolute path, with links resolved.
	Inputs map[string]*Mark `json:"inputs"`
}

// The versions of a ledger. They are read alike, but the first release refuses to add
// to a folder with the second. A ledger rises to it with whatever that release would
// spoil: --sync, --positions, --store, --weights, conversions, and lists in a keyword column.
const (
	firstVersion  = 1
	strictVersion = 2
)

// currentReading counts the releases that have corrected how inputs are read.
const currentReading = 1

// Mark says how much of an input is in a folder.
type Mark struct {
	Records int64 `json:"records"`
	// Digest is that of those records.
	Digest uint64 `json:"digest,string"`
	// Whole is set if the input had no more.
	Whole bool `json:"whole"`
	// Flags are those that said how to read it, to explain another digest by.
	Flags string `json:"flags,omitempty"`
	// FirstFile is the first id, if ids are paths. Those depend on the command line,
	// so it explains another digest too.
	FirstFile string `json:"first_file,omitempty"`

	// The first release lacks the fields below, and drops them when it adds.

	// Reading is the currentReading of the release that gave the records their terms.
	Reading int `json:"reading,omitempty"`
	// Conversions are the flags that changed its text.
	Conversions string `json:"conversions,omitempty"`
	// Lists is a digest of where the values in keyword columns part; zero if none do.
	Lists uint64 `json:"lists,string,omitempty"`
	// Prefix is what the ids of a directory's files start with.
	Prefix []byte `json:"prefix,omitempty"`
	// Files is its part of the roster. It is nil, not empty, if they were never listed.
	Files []byte `json:"files,omitzero"`
}

func (m *Mark) isSound() bool { return m != nil && len(m.Files)%fileBytes == 0 }

// ReadLedger parses a folder's note. It returns nil for an empty one.
func ReadLedger(note []byte) (*Ledger, error) {
	if len(note) == 0 {
		return nil, nil
	}
	var head struct {
		Version int `json:"ftsblob_add"`
	}
	switch err := json.Unmarshal(note, &head); {
	case err != nil || head.Version < 1:
		return nil, errors.New("another program writes this folder, and adding to it would replace that program's note")
	case head.Version > strictVersion:
		return nil, fmt.Errorf("%w: a later release has added to this folder", blob.ErrUnsupported)
	}
	l := &Ledger{}
	if err := json.Unmarshal(note, l); err != nil || !l.isSound() {
		return nil, errors.New("the folder's note of its inputs is malformed")
	}
	return l, nil
}

func (l *Ledger) isSound() bool {
	for _, mark := range l.Inputs {
		if !mark.isSound() {
			return false
		}
	}
	return l.Inputs != nil
}

// markOf returns nil for the empty key, and a new mark for one that is new.
func (l *Ledger) markOf(key string) *Mark {
	if key != "" && l.Inputs[key] == nil {
		l.Inputs[key] = &Mark{}
	}
	return l.Inputs[key]
}

// nameOf returns what a message calls an input.
func (l *Ledger) nameOf(wanted *Mark) string {
	for key, mark := range l.Inputs {
		if mark == wanted {
			return key
		}
	}
	return "another input"
}

func newLedger(o input.Options, hasIDs bool) *Ledger {
	l := &Ledger{Version: firstVersion, Weights: validText(o.Weights), ID: validText(o.ID), HasIDs: hasIDs, Inputs: map[string]*Mark{}}
	for _, name := range o.Columns {
		l.Columns = append(l.Columns, validText(name))
	}
	return l
}

// validText is text as it comes back from JSON.
func validText(text string) string { return string([]rune(text)) }

func (l *Ledger) encode() []byte {
	note, _ := json.Marshal(l) // no field of it can fail
	return note
}

// checkSettings reports how those of now differ from those the folder began with.
func (l *Ledger) checkSettings(now *Ledger) error {
	for _, s := range []struct{ flag, then, now string }{
		{"--columns", strings.Join(l.Columns, ","), strings.Join(now.Columns, ",")},
		{"--weights", l.Weights, now.Weights},
		{"--id", l.ID, now.ID},
	} {
		if s.then != s.now {
			return fmt.Errorf("the folder was built %s, and this run is %s; use the same, or another folder",
				spellSetting(s.flag, s.then), spellSetting(s.flag, s.now))
		}
	}
	switch {
	case l.HasIDs && !now.HasIDs:
		return errors.New("the folder's documents have ids, and those of this input would have none; --input-format files makes a document of each file")
	case !l.HasIDs && now.HasIDs:
		return errors.New("the folder's documents have no ids, and those of this input would have; use another folder")
	}
	return nil
}

func spellSetting(flag, value string) string {
	if value == "" {
		return "without " + flag
	}
	return fmt.Sprintf("with %s %q", flag, value)
}

// readingFlags spells the flags that may differ from one input to the next.
func readingFlags(o input.Options) string {
	var flags []string
	for _, f := range []struct{ name, value string }{
		{"--input-format", o.Format},
		{"--encoding", o.Encoding},
		{"--delimiter", o.Delimiter},
		{"--quotes", o.Quotes},
	} {
		if f.value != "" && f.value != "auto" {
			flags = append(flags, f.name, f.value)
		}
	}
	if len(o.Header) > 0 {
		flags = append(flags, "--header", strings.Join(o.Header, ","))
	}
	if o.SkipBad {
		flags = append(flags, "--skip-bad")
	}
	return strings.Join(flags, " ")
}

// ledgerKey returns "" for an input that cannot be read again.
func ledgerKey(path string) (key string, err error) {
	if !canBeReadAgain(path) {
		return "", nil
	}
	key, err = fspath.Resolve(path)
	if !utf8.ValidString(key) { // JSON would give one spelling to many such paths
		key = strconv.QuoteToASCII(key)
	}
	return key, err
}

// pathOfKey undoes ledgerKey.
func pathOfKey(key string) string {
	if path, err := strconv.Unquote(key); err == nil {
		return path
	}
	return key
}

func canBeReadAgain(path string) bool { return !readableOnce(path) && !isDescriptor(path) }

// isDescriptor reports whether path names an open file, which may be any.
func isDescriptor(path string) bool {
	target, _ := fspath.Follow(path)
	_, is := fspath.DescriptorAt(target)
	return is
}
