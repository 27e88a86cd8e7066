package segment

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/ftsblob/ftsblob/blob"
)

// Piece describes a segment that was built apart from its folder, perhaps on another
// machine. To make a folder without a [Writer], store each blob with the filter that
// [WriteFilter] gives, and then the manifest that [WriteManifest] gives.
//
// The caller sees to it that no two documents of the folder have one id.
type Piece struct {
	// Number, from 1 on, names its files: segment-00000012.fts and segment-00000012.bloom
	// for 12. It must be one that no other segment of the folder has ever had.
	Number    uint64
	Documents uint32
	Bytes     int64
	// IDBlocks and TermBlocks are the size of its filter.
	IDBlocks, TermBlocks uint32
}

// WriteFilter writes the filter of a compact blob that is to be the segment of the given
// number. It takes about so much memory, or blob.DefaultMemory for zero.
func WriteFilter(ctx context.Context, w io.Writer, r *blob.Reader, number uint64, memory int64) (Piece, error) {
	if r.Format() != blob.Compact || r.Schema().Pruning != (blob.Pruning{}) {
		return Piece{}, fmt.Errorf("%w: a segment must be a compact blob, and not pruned", blob.ErrSchema)
	}
	shape := shapeFor(r)
	if err := writeFilter(ctx, w, r, shape, cmp.Or(memory, blob.DefaultMemory)); err != nil {
		return Piece{}, err
	}
	return Piece{Number: number, Documents: r.Documents(), Bytes: r.Size(), IDBlocks: shape.IDBlocks, TermBlocks: shape.TermBlocks}, nil
}

// WriteManifest writes the file ftsblob.manifest of a folder that has just the given
// pieces, in that order, and no note. previous is the manifest that it will replace, or
// nil for a new folder.
func WriteManifest(w io.Writer, previous []byte, columns []blob.ColumnInfo, pieces []Piece) error {
	m := &manifest{Generation: 1, NextSegment: 1}
	if previous != nil {
		old, err := decodeManifest(previous)
		if err != nil {
			return err
		}
		m.Generation, m.NextSegment = old.Generation+1, old.NextSegment
	}
	m.setColumns(columns)
	var documents uint64
	for _, p := range pieces {
		documents += uint64(p.Documents)
		m.NextSegment = max(m.NextSegment, p.Number+1)
		shape := filterShape{IDBlocks: p.IDBlocks, TermBlocks: p.TermBlocks}
		m.Segments = append(m.Segments, entry{identity: identity{Number: p.Number, Documents: p.Documents, Bytes: p.Bytes, Filter: shape}})
	}
	if documents > blob.MaxDocuments {
		return fmt.Errorf("%w: there are %d documents, and a folder holds %d", blob.ErrLimit, documents, uint64(blob.MaxDocuments))
	}
	if err := m.check(); err != nil {
		return fmt.Errorf("%w: %w", blob.ErrOptions, err)
	}
	return m.writeTo(w)
}
