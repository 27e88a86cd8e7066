package lake

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"regexp"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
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

// DeltaFiles replays the log of a Delta Lake table on disk or at an s3:// URL, and returns
// the files of its current version, as paths below folder. It refuses a table whose rows
// are not just those of these files.
func DeltaFiles(ctx context.Context, folder string) (map[string]bool, error) {
	log := object.Join(folder, deltaLog)
	files := make(map[string]bool)
	version := 0
	for entry, err := range object.List(ctx, log) {
		if err != nil {
			return nil, err
		}
		if !commitName.MatchString(entry.Name) {
			continue
		}
		if entry.Name != fmt.Sprintf("%020d.json", version) {
			return nil, errPartialLog
		}
		err := replay(ctx, object.File{Name: object.Join(log, entry.Name), Info: entry.Info}, files)
		if _, isOfStorage := errors.AsType[*fs.PathError](err); isOfStorage {
			return nil, fmt.Errorf("its log: %w", err)
		} else if err != nil {
			return nil, Delta.Refuse(fmt.Sprintf("and its version %d cannot be read: %v", version, err))
		}
		version++
	}
	if version == 0 {
		return nil, errPartialLog
	}
	return files, nil
}

var errPartialLog = Delta.Refuse("and its log does not have every version")

func replay(ctx context.Context, commit object.File, files map[string]bool) error {
	f, err := commit.Open(ctx, 0, commit.Size)
	if err != nil {
		return err
	}
	defer f.Close()
	lines := json.NewDecoder(f)
	for {
		var action deltaAction
		if err := lines.Decode(&action); err == io.EOF { // a broken connection wraps it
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
