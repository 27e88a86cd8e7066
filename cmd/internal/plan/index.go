package plan

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/source"
	"github.com/ftsblob/ftsblob/fts"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/segment"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// This file has stage 0, which makes a blob of each part.

// partBlob is in the output folder from the start, so that nothing has to be copied there.
func (p *Plan) partBlob(number int) string {
	if p.Single {
		return p.file(fmt.Sprintf("part-%d.fts", number))
	}
	return p.segmentBlob(number)
}

// pieceFile describes a part's segment for the manifest. It goes by the segment's number,
// which changes if the plan is made again for another manifest.
func (p *Plan) pieceFile(number int) string {
	return p.file(fmt.Sprintf("part-%d.json", p.segmentNumber(number)))
}

func (p *Plan) partFiles(number int) []string {
	files := []string{p.partBlob(number)}
	if !p.Single {
		files = append(files, p.segmentFilter(number), p.pieceFile(number))
	}
	if p.idCheckers() > 0 {
		files = append(files, p.idsFile(number))
	}
	return files
}

func (p *Plan) keepsIDs() bool { return p.Settled.HasIDs && p.Format != blob.Infino }

func (t *task) index(ctx context.Context, number int) error {
	if !t.Single { // told now, this spares the work of all stages
		if _, _, err := t.readReplaced(ctx); err != nil {
			return err
		}
	}
	err := t.build(ctx, number)
	if repeat, ok := errors.AsType[*blob.DuplicateIDError](err); ok {
		return t.repeatedID(ctx, repeat.ID, record{number, repeat.First}, record{number, repeat.Second})
	}
	if err != nil || t.Single && t.idCheckers() == 0 {
		return err
	}

	// Of the budget, a quarter is for reading the blob, and half for what is made of it.
	opener := source.Opener{Memory: t.Tuning.Memory / 4}
	defer opener.Close()
	r, err := opener.Blob(ctx, t.partBlob(number), blob.OpenOptions{})
	if err != nil {
		return err
	}
	if t.idCheckers() > 0 {
		err = t.write(ctx, t.idsFile(number), func(w io.Writer) error { return writeIDs(ctx, w, r, t.Tuning.Memory/2) })
	}
	if err != nil || t.Single {
		return err
	}
	var piece segment.Piece
	err = t.write(ctx, t.segmentFilter(number), func(w io.Writer) (err error) {
		piece, err = segment.WriteFilter(ctx, w, r, t.segmentNumber(number), t.Tuning.Memory/2)
		return err
	})
	if err != nil {
		return err
	}
	return writeJSON(ctx, t.pieceFile(number), piece)
}

// write gives up if another run has finished the task meanwhile. The next stage may be reading
// that run's file, and would fail at a new version of it.
func (t *task) write(ctx context.Context, name string, fill func(io.Writer) error) error {
	o := t.Tuning.upload(name)
	if !t.Single {
		o.Like = segmentdir.Manifest // so that whoever could read the folder still can, and nobody else
	}
	return object.Write(ctx, name, o, func(w io.Writer) error {
		if err := fill(w); err != nil {
			return err
		}
		isDone, err := t.isDone(ctx)
		if isDone {
			return errOutrun
		}
		return err
	})
}

// resources leaves room for the upload of a blob.
func (t *task) resources(name string) blob.Resources {
	return blob.Resources{
		Memory:      t.Tuning.Memory - t.Tuning.upload(name).Memory,
		Threads:     t.Tuning.Threads,
		ScratchDir:  t.Tuning.Scratch,
		KeepScratch: t.Tuning.KeepScratch,
		Logger:      t.Logger,
	}
}

func (t *task) build(ctx context.Context, number int) error {
	records, err := t.openPart(ctx, number, t.Warn)
	if err != nil {
		return err
	}
	defer records.Close()
	builder, err := fts.NewBuilder(ctx, t.builderOptions(number, records))
	if err != nil {
		return err
	}
	defer builder.Close()

	feeder := ingest.Feeder{Builder: builder, Analyzer: t.analyzer, Features: t.Features, KeepIDs: t.keepsIDs()}
	if err := feeder.Feed(records); err != nil {
		return err
	}
	t.outcome.Read = records.Stats()
	if err := records.Close(); err != nil {
		return err
	}
	return t.write(ctx, t.partBlob(number), func(w io.Writer) error {
		built, err := builder.FinishTo(w)
		t.outcome.Built, t.outcome.Documents, t.outcome.Bytes = built, built.Documents, built.Bytes
		return err
	})
}

func (t *task) builderOptions(number int, records *input.Reader) fts.Options {
	r := t.resources(t.partBlob(number))
	o := fts.Options{
		Pruning: t.Pruning,
		Memory:  r.Memory, Threads: r.Threads, ScratchDir: r.ScratchDir, KeepScratch: r.KeepScratch, Logger: r.Logger,
		SpillThreshold: t.Tuning.SpillThreshold, Partitions: t.Tuning.Partitions, MaxPartitionBytes: t.Tuning.MaxPartitionBytes,
	}
	o.Pruning.MaxDocShare = 0 // only the last merge knows a term's share of all documents
	if t.Progress != nil {
		o.Progress = func(p fts.Progress) { t.Progress(p, records) }
	}
	return o
}

func (t *task) analyzer(column string) analysis.Analyzer {
	a, _ := analysis.ByName(t.Analyzers[column]) // this very program has named it
	return a
}

func (t *task) openPart(ctx context.Context, number int, warn func(string)) (*input.Reader, error) {
	part, err := t.part(ctx, number)
	if err != nil {
		return nil, err
	}
	o := t.Input
	o.Memory, o.Threads, o.Warn = t.Tuning.Memory/ingest.InputShare, t.Tuning.Threads, warn
	return input.OpenPart(ctx, part, t.Settled, o)
}
