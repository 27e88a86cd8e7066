package plan

import (
	"context"
	"fmt"
	"io"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
)

// This file makes a single blob of the parts. They are level 0, and each blob of a later
// level joins some neighbours of the one before.

// fanIn is the most blobs that one task merges. Each needs room to be read ahead.
const fanIn = 16

func (p *Plan) blobsAt(level int) int {
	count := p.Parts()
	for range level {
		count = (count + fanIn - 1) / fanIn
	}
	return count
}

// mergeLevels counts those between the parts and the output.
func (p *Plan) mergeLevels() (levels int) {
	for p.Single && p.blobsAt(levels) > fanIn {
		levels++
	}
	return levels
}

func (p *Plan) blobAt(level, number int) string {
	if level == 0 {
		return p.partBlob(number)
	}
	return p.file(fmt.Sprintf("level-%d-%d.fts", level, number))
}

// stageOf returns the one that writes a level.
func (p *Plan) stageOf(level int) int {
	if level > 0 && p.idCheckers() > 0 {
		return idsStage + level
	}
	return level
}

// mergeGroup writes a blob of a level. The groups are as even as can be.
func (t *task) mergeGroup(ctx context.Context, level, number int) error {
	start := func(group int) int { return int(int64(t.blobsAt(level-1)) * int64(group) / int64(t.blobsAt(level))) }
	return t.merge(ctx, t.blobAt(level, number), level-1, start(number), start(number+1), blob.MergeOptions{})
}

// writeSingle merges the top level into the output.
func (t *task) writeSingle(ctx context.Context) error {
	top := t.mergeLevels()
	o := blob.MergeOptions{Format: t.Format, MaxDocShare: t.Pruning.MaxDocShare}
	if err := t.merge(ctx, t.Output, top, 0, t.blobsAt(top), o); err != nil {
		return err
	}
	written, err := fingerprint(ctx, t.Output)
	if err != nil {
		return err
	}
	return writeJSON(ctx, t.file(resultFile), result{written})
}

// merge joins the blobs of a level from first to before end.
func (t *task) merge(ctx context.Context, output string, level, first, end int, o blob.MergeOptions) error {
	var names []string
	for number := first; number < end; number++ {
		names = append(names, t.blobAt(level, number))
	}
	err := forEach(ctx, len(names), func(ctx context.Context, i int) error {
		_, err := pin(ctx, names[i])
		return unfinished(err, t.stageOf(level), first+i)
	})
	if err != nil {
		return err
	}
	o.Resources = t.resources(output)
	var opener source.Opener
	defer opener.Close()
	opener.Memory, o.Memory = source.Share(o.Memory, names...)
	inputs := make([]blob.MergeInput, len(names))
	for i, name := range names {
		inputs[i].Name = name
		if inputs[i].Reader, err = opener.Blob(ctx, name, blob.OpenOptions{}); err != nil {
			return err
		}
	}
	return t.write(ctx, output, func(w io.Writer) error {
		merged, err := blob.Merge(ctx, w, inputs, o)
		t.outcome.Documents, t.outcome.Bytes = merged.Documents, merged.Bytes
		return err
	})
}
