package lake

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// deltaAction is one line of a commit, with only what decides which rows are current.
type deltaAction struct {
	Add, Remove *deltaFile
	Protocol    *struct{ MinReaderVersion int }
	MetaData    *struct{ Configuration map[string]string }
}

type deltaFile struct {
	Path            string
	PartitionValues map[string]*string
	DeletionVector  *struct{}
}

// latestDeltaReader is the last version of the protocol that this code was written for.
const latestDeltaReader = 3

var commitName = regexp.MustCompile(`^\d{20}\.json$`)

// DeltaFiles replays the log of a Delta Lake table, and returns the files of its
// current version, as paths below folder. It refuses a table whose rows are not
// just those of these files.
func DeltaFiles(ctx context.Context, folder string) (map[string]bool, error) {
	entries, err := os.ReadDir(filepath.Join(folder, deltaLog))
	if err != nil {
		return nil, err
	}
	files := make(map[string]bool)
	version := 0
	for _, entry := range entries {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !commitName.MatchString(entry.Name()) {
			continue
		}
		if entry.Name() != fmt.Sprintf("%020d.json", version) {
			return nil, errPartialLog
		}
		if err := replay(filepath.Join(folder, deltaLog, entry.Name()), files); err != nil {
			return nil, Delta.Refuse(fmt.Sprintf("and its version %d cannot be read: %v", version, err))
		}
		version++
	}
	if version == 0 {
		return nil, errPartialLog
	}
	for name := range files {
		if _, err := os.Stat(filepath.Join(folder, filepath.FromSlash(name))); err != nil || !filepath.IsLocal(name) {
			return nil, Delta.Refuse(fmt.Sprintf("and its file %q is not in the folder", name))
		}
	}
	return files, nil
}

var errPartialLog = Delta.Refuse("and its log does not have every version")

func replay(commit string, files map[string]bool) error {
	f, err := os.Open(commit)
	if err != nil {
		return err
	}
	defer f.Close()
	lines := json.NewDecoder(f)
	for {
		var action deltaAction
		if err := lines.Decode(&action); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := action.apply(files); err != nil {
			return err
		}
	}
}

func (a *deltaAction) apply(files map[string]bool) error {
	switch {
	case a.Protocol != nil && a.Protocol.MinReaderVersion > latestDeltaReader:
		return errors.New("it needs a later reader")
	case a.MetaData != nil:
		if mode := a.MetaData.Configuration["delta.columnMapping.mode"]; mode != "" && mode != "none" {
			return errors.New("its files have other names for the columns")
		}
	case a.Remove != nil:
		name, err := url.PathUnescape(a.Remove.Path)
		delete(files, name)
		return err
	case a.Add != nil:
		name, err := url.PathUnescape(a.Add.Path)
		if err != nil {
			return err
		}
		files[name] = true
		return a.Add.check(name)
	}
	return nil
}

func (f *deltaFile) check(name string) error {
	if f.DeletionVector != nil {
		return errors.New("it has deletion vectors")
	}
	if strings.Count(name, "=") < len(f.PartitionValues) {
		return errors.New("its folders are not named for its partitions")
	}
	return nil
}
