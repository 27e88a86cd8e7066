package plan

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/gofrs/flock"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// This file makes a segment folder of the parts.

// obsoleteFile lists the files of the output folder that the new manifest does without.
const obsoleteFile = "obsolete.json"

// segmentNumber follows from the plan's id and the manifest that it replaces. So a plan never
// writes to the name of another plan's segment, of one in use, or of one that the plan before it
// is still removing. It is below 2^53, and so survives any reader of JSON.
func (p *Plan) segmentNumber(part int) uint64 {
	const ranges = 1_000_000_000
	seed, _ := strconv.ParseUint(digestOf([]byte(p.ID+p.Replaces)), 16, 64) // a digest is hexadecimal
	return (1+seed%ranges)*maxParts + uint64(part)
}

func (p *Plan) segmentBlob(part int) string {
	return object.Join(p.Output, segmentdir.Blob(p.segmentNumber(part)))
}

func (p *Plan) segmentFilter(part int) string {
	return object.Join(p.Output, segmentdir.Filter(p.segmentNumber(part)))
}

func (p *Plan) manifest() string { return object.Join(p.Output, segmentdir.Manifest) }

// examineFolder returns the fingerprint of the output's manifest, if a plan may replace that.
func (p *Plan) examineFolder(ctx context.Context) (string, error) {
	if info, err := os.Stat(p.Output); err == nil && !info.IsDir() {
		return "", fmt.Errorf("the output %s is a file, and not a folder; --single writes one blob", p.Output)
	}
	manifest, _, err := object.ReadAll(ctx, p.manifest())
	if errors.Is(err, fs.ErrNotExist) {
		return "", p.checkHasNoSegments(ctx)
	}
	if err == nil {
		err = segment.WriteManifest(io.Discard, append([]byte{}, manifest...), nil, nil)
	}
	if err != nil {
		return "", fmt.Errorf("the output %s: %w", p.Output, err)
	}
	return fingerprintOf(manifest), nil
}

// checkHasNoSegments protects a folder that has lost its manifest. What plans have left does not count.
func (p *Plan) checkHasNoSegments(ctx context.Context) error {
	files, err := p.segmentFiles(ctx)
	for name := range files {
		if number, _ := segmentdir.Number(name); number < maxParts {
			return fmt.Errorf("the output %s has no manifest, but files that are named as segments, which a new one would clear", p.Output)
		}
	}
	return err
}

// segmentFiles returns the size of each file in the output that is named as a segment's.
func (p *Plan) segmentFiles(ctx context.Context) (map[string]int64, error) {
	sizes := map[string]int64{}
	for entry, err := range object.List(ctx, p.Output) {
		if errors.Is(err, fs.ErrNotExist) {
			break
		} else if err != nil {
			return nil, err
		}
		if _, ok := segmentdir.Number(entry.Name); ok {
			sizes[entry.Name] = entry.Size
		}
	}
	return sizes, nil
}

// readReplaced returns the manifest that the plan found, and the condition that it is still there.
func (p *Plan) readReplaced(ctx context.Context) (manifest []byte, condition object.WriteOptions, err error) {
	manifest, info, err := object.ReadAll(ctx, p.manifest())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		manifest, condition.IfAbsent = nil, true
	case err != nil:
		return nil, condition, err
	default:
		condition.IfVersion = info.Version
	}
	if fingerprintOf(manifest) != p.Replaces {
		return nil, condition, p.errOvertaken()
	}
	return manifest, condition, nil
}

func (p *Plan) errOvertaken() error {
	return fmt.Errorf(`%s has changed since the plan was made, and is left as it is; to replace it, run "ftsblob plan" again, and then its tasks`, p.Output)
}

func (t *task) commitFolder(ctx context.Context) error {
	unlock, err := t.lockFolder(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	// The old manifest is still there after the listing, so that has no segment of a later plan.
	pieces, obsolete, gatherErr := t.gatherPieces(ctx)
	previous, condition, err := t.readReplaced(ctx)
	if err = cmp.Or(err, gatherErr); err != nil {
		return err
	}
	columns, err := t.columns(ctx)
	if err != nil {
		return err
	}
	var manifest bytes.Buffer
	if err := segment.WriteManifest(&manifest, previous, columns, pieces); err != nil {
		return err
	}

	// These come first, so that the one write of the manifest finishes the plan.
	if err := writeJSON(ctx, t.file(obsoleteFile), obsolete); err != nil {
		return err
	}
	if err := writeJSON(ctx, t.file(resultFile), result{fingerprintOf(manifest.Bytes())}); err != nil {
		return err
	}
	err = object.Write(ctx, t.manifest(), condition, func(w io.Writer) error {
		_, err := w.Write(manifest.Bytes())
		return err
	})
	if errors.Is(err, object.ErrConflict) {
		return t.errOvertaken()
	}
	for _, piece := range pieces {
		t.outcome.Documents += piece.Documents
		t.outcome.Bytes += piece.Bytes
	}
	return err
}

// lockFolder keeps out the writers of a local folder, which has no conditional write.
func (p *Plan) lockFolder(ctx context.Context) (unlock func(), err error) {
	if object.IsURL(p.Output) {
		return func() {}, nil
	}
	// Another run of this task holds it only for a moment.
	const patience, pause = 30 * time.Second, 20 * time.Millisecond
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	lock := flock.New(object.Join(p.Output, segmentdir.Lock), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	if _, err = lock.TryLockContext(waiting, pause); errors.Is(err, context.DeadlineExceeded) {
		err = segment.ErrLocked
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Output, err)
	}
	return func() { _ = lock.Unlock() }, nil
}

// gatherPieces checks that the output has the files of each, and also returns its other segments' files.
func (p *Plan) gatherPieces(ctx context.Context) (pieces []segment.Piece, others []string, err error) {
	pieces = make([]segment.Piece, p.Parts())
	err = forEach(ctx, len(pieces), func(ctx context.Context, part int) error {
		return unfinished(readJSON(ctx, p.pieceFile(part), &pieces[part]), 0, part)
	})
	if err != nil {
		return nil, nil, err
	}
	sizes, err := p.segmentFiles(ctx)
	if err != nil {
		return nil, nil, err
	}
	for part, piece := range pieces {
		blobName, filterName := segmentdir.Blob(p.segmentNumber(part)), segmentdir.Filter(p.segmentNumber(part))
		size, hasBlob := sizes[blobName]
		if _, hasFilter := sizes[filterName]; !hasBlob || !hasFilter {
			return nil, nil, unfinished(fmt.Errorf("%s or its filter: %w", p.segmentBlob(part), fs.ErrNotExist), 0, part)
		}
		if size != piece.Bytes || piece.Number != p.segmentNumber(part) {
			return nil, nil, fmt.Errorf("%s is not what its task wrote; remove it, and run the plan again", p.segmentBlob(part))
		}
		delete(sizes, blobName)
		delete(sizes, filterName)
	}
	return pieces, slices.Sorted(maps.Keys(sizes)), nil
}

// columns returns those of the first part, which all have.
func (t *task) columns(ctx context.Context) ([]blob.ColumnInfo, error) {
	opener := source.Opener{Memory: glanceBytes}
	defer opener.Close()
	part, err := opener.Blob(ctx, t.partBlob(0), blob.OpenOptions{})
	if err != nil {
		return nil, err
	}
	return part.Schema().Columns, nil
}

// removeObsolete removes the files that obsoleteFile lists, and then the list.
func (p *Plan) removeObsolete(ctx context.Context) error {
	var names []string
	if err := readJSON(ctx, p.file(obsoleteFile), &names); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !segmentdir.IsOwnName(name) })
	if err := removeAll(ctx, p.Output, names); err != nil {
		return err
	}
	return object.Remove(ctx, p.file(obsoleteFile))
}
