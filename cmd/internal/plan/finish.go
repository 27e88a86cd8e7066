package plan

import (
	"context"
	"errors"
	"io/fs"
	"regexp"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// result is what resultFile holds.
type result struct {
	Fingerprint string `json:"fingerprint"`
}

// finish is the last task. Run clears up after it.
func (t *task) finish(ctx context.Context, _ int) error {
	err := forEach(ctx, t.idCheckers(), func(ctx context.Context, number int) error {
		_, err := pin(ctx, t.idsChecked(number))
		return unfinished(err, idsStage, number)
	})
	switch {
	case err != nil:
		return err
	case t.Single:
		return t.writeSingle(ctx)
	default:
		return t.commitFolder(ctx)
	}
}

// isFinished reports whether the output is the one that the last task wrote. If it has been
// removed or changed since, the plan is to do again.
func (p *Plan) isFinished(ctx context.Context) (bool, error) {
	var want result
	if err := readJSON(ctx, p.file(resultFile), &want); errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	name := p.Output
	if !p.Single {
		name = p.manifest()
	}
	got, err := fingerprint(ctx, name)
	return err == nil && got != "" && got == want.Fingerprint, err
}

// clear removes what a finished plan does not need. The rest lets a late task see that it is finished.
func (p *Plan) clear(ctx context.Context) error {
	if err := p.removeObsolete(ctx); err != nil {
		return err
	}
	var names []string
	for entry, err := range object.List(ctx, p.folder) {
		if err != nil {
			return err
		}
		if taskFile.MatchString(entry.Name) {
			names = append(names, entry.Name)
		}
	}
	return removeAll(ctx, p.folder, names)
}

// taskFile fits the names that tasks give their files, and the temporary ones of a task that was killed.
var taskFile = regexp.MustCompile(`^\.?(part|ids|level-\d+)-\d+\.(fts|json|ids)(\.[^/]*)?$`)
