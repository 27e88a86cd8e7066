package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/cli"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
)

// This file holds what an Adder has read against what the folder has, and explains
// how they differ.

// ErrChanged is an input that no longer starts with the records that a folder has of it.
var ErrChanged = errors.New("the input has changed")

// checkKnown is called after the last record that the folder has of the current input.
func (a *Adder) checkKnown() error {
	isEarlier := a.had.Reading < currentReading
	if a.read.Digest != a.had.Digest || !isEarlier && a.read.Lists != a.had.Lists {
		return a.changed("it no longer starts with those", true)
	}
	if isEarlier && a.read.Lists != 0 {
		a.read.Reading = a.had.Reading // so that this is said until it is mended
		a.warnedOfLists = true
		a.warn("%s: an earlier release made one keyword term of each array in its first %s, and now each value is a term; %s",
			a.Paths[a.current], cli.Count(a.had.Records, "record"), a.adviseAgain())
	}
	if a.had.Conversions != a.read.Conversions {
		a.warn("%s: %s. Its first %s read the same both ways", a.Paths[a.current], a.spellFlags(), cli.Count(a.had.Records, "record"))
	}
	return nil
}

func (a *Adder) adviseAgain() string {
	if a.ledger.HasIDs {
		return "--again indexes them anew"
	}
	return "use another folder, since without ids --again would add them twice"
}

// noteLists is called when a keyword column is given several values. The first release
// joined those, so it must not add to the folder any more, and may have filled it otherwise.
func (a *Adder) noteLists() {
	a.ledger.Version = strictVersion
	if a.warnedOfLists {
		return
	}
	a.warnedOfLists = true
	for _, mark := range a.ledger.Inputs {
		if mark.Records > 0 && mark.Reading < currentReading && !slices.Contains(a.marks, mark) {
			a.warn("each value of an array is now a keyword term. An earlier release added other inputs, and joined the values of any arrays in them; %s", a.adviseAgain())
			return
		}
	}
}

// changed explains an input that is not as it was. Unless it has ended, there is more to read.
func (a *Adder) changed(how string, hasMore bool) error {
	path := a.Paths[a.current]
	if a.wasNamedOtherwise() { // --again would replace nothing, and leave each file in the folder twice
		return fmt.Errorf("%s: %w: its first file had the id %q, and would now have %q. An id depends on how the input is named, "+
			"and on whether it is the only one: name it as before, leave it out, or use --sync or another folder", path, ErrChanged, a.had.FirstFile, a.read.FirstFile)
	}
	if a.had.Flags != a.read.Flags || a.had.Conversions != a.read.Conversions {
		how += "; " + a.spellFlags()
	}
	if a.had.Reading < currentReading {
		how += ". An earlier release added it, so the cause may be a reading that has been corrected since"
	}
	if a.listsFiles() {
		how += ". " + a.adviseSync(hasMore)
	}
	return fmt.Errorf("%s: %w: the folder has %s of it, and %s. Use another folder, or --again to add all of it as a new input, which %s",
		path, ErrChanged, cli.Count(a.had.Records, "record"), how, a.spellWhatStays())
}

func (a *Adder) spellWhatStays() string {
	if a.ledger.HasIDs {
		return "replaces documents by id and deletes none"
	}
	return "keeps the earlier documents too, as they have no ids"
}

func (a *Adder) wasNamedOtherwise() bool {
	then, now := a.had.FirstFile, a.read.FirstFile
	if isFolder(a.Paths[a.current]) && string(a.had.Prefix) == a.prefix {
		return false
	}
	return then != now && filepath.Base(then) == filepath.Base(now)
}

func (a *Adder) spellFlags() string {
	spell := func(m Mark) string { return cmp.Or(strings.TrimSpace(m.Flags+" "+m.Conversions), "the defaults") }
	return fmt.Sprintf("it was read with %s, and is now with %s", spell(a.had), spell(a.read))
}

// filesBecameRecords reports whether an earlier release made a document of each file
// of all the folder's inputs, and this one finds records in them.
func (a *Adder) filesBecameRecords(keys []string) bool {
	if !a.ledger.HasIDs || a.records.HasIDs() || a.ledger.ID != "" || cmp.Or(a.Options.Format, input.FormatAuto) != input.FormatAuto {
		return false
	}
	for key, mark := range a.ledger.Inputs {
		if mark.Reading == currentReading || !slices.Contains(keys, key) || strings.Contains(mark.Flags, "--input-format") {
			return false
		}
	}
	return len(a.ledger.Inputs) > 0
}

// startOver deletes the files that are to be added as records, if Again allows it.
func (a *Adder) startOver() error {
	if !a.Again {
		return fmt.Errorf("%w: an earlier release made a document of each file, and this one reads the records in them. "+
			"--again puts the records in their place, and --input-format files goes on as before", ErrChanged)
	}
	return eachID(a.Writer, func(id []byte) error {
		_, err := a.Writer.Delete(string(id))
		return err
	})
}
