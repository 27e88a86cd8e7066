package segment

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/live"
)

// Snapshot is a folder at one moment, whatever a writer does afterwards. It is safe
// for concurrent use. It holds files open, so it must be closed.
//
// Its documents are the live ones, numbered from zero in the order in which they
// were added. So a number does not depend on merges, but falls when an earlier
// document is deleted.
type Snapshot struct {
	generation uint64
	note       []byte
	views      []view
	numbering  live.Numbering // of the views
	// blank has the folder's columns and no documents.
	blank  view
	far    *farFolder // nil for a local folder
	closed atomic.Bool
}

// view is a segment as a snapshot sees it.
type view struct {
	*segment
	dead deletions
	// base counts the live documents of the segments before it.
	base uint32
	// wide has all the folder's columns, even those that came after the segment.
	wide     *blob.Reader
	searcher *search.Searcher
}

// number returns the snapshot's number for a live document of the segment.
func (v *view) number(doc uint32) uint32 { return v.base + live.Before(doc, v.dead) }

// OpenOptions are the ways to open a snapshot other than the default.
type OpenOptions struct {
	// Analyzers are those of the folder's columns that are not built in.
	Analyzers []analysis.Analyzer
	// Cache keeps what FromStorage fetches, also for later snapshots; nil for one of 64 MiB.
	// Open ignores it.
	Cache *blob.Cache
}

// snapshotFilterBytes is what a snapshot keeps of the filter blocks that it reads.
const snapshotFilterBytes = 16 << 20

// Open returns the last commit of the folder dir. It takes no lock, and writes
// nothing.
func Open(dir string) (*Snapshot, error) { return OpenOptions{}.Open(dir) }

// Open is the function Open, with options.
func (o OpenOptions) Open(dir string) (*Snapshot, error) {
	st := newStore(folderAt(dir), true, snapshotFilterBytes)
	return o.openLast(st.readManifest, st.openAll)
}

// openLast starts again if a writer replaces segments meanwhile.
func (o OpenOptions) openLast(readManifest func() (*manifest, error), openAll func(*manifest) ([]*segment, error)) (*Snapshot, error) {
	m, err := readManifest()
	for err == nil {
		segments, openErr := openAll(m)
		if openErr == nil && !slices.ContainsFunc(segments, lacksFilter) {
			return newSnapshot(m, segments, o.Analyzers)
		}
		// A writer removes a segment only after a commit that does without it.
		tried := m
		m, err = readManifest()
		switch {
		case err != nil || !slices.EqualFunc(m.Segments, tried.Segments, sameSegment):
			releaseAll(segments)
		case openErr != nil:
			err = missingIsDamage(openErr)
		default:
			return newSnapshot(m, segments, o.Analyzers)
		}
	}
	return nil, err
}

func lacksFilter(s *segment) bool { return s.filterLost != nil }

func sameSegment(a, b entry) bool { return a.identity == b.identity }

func missingIsDamage(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return damaged("%v", err)
	}
	return err
}

// newSnapshot takes over segments, which are those of m.
func newSnapshot(m *manifest, segments []*segment, analyzers []analysis.Analyzer) (*Snapshot, error) {
	s := &Snapshot{generation: m.Generation, note: m.Note}
	columns := m.columns()
	newView := func(of *segment, dead deletions) (view, error) {
		wide, err := of.reader.WithColumns(columns)
		if err != nil {
			return view{}, of.blame(err)
		}
		return view{segment: of, dead: dead, base: s.Documents(), wide: wide, searcher: search.New(wide, analyzers...)}, nil
	}
	blank, err := inMemory(writeEmptyBlob)
	if err == nil {
		s.blank, err = newView(blank, nil)
	}
	s.views = make([]view, len(segments))
	for i := 0; i < len(segments) && err == nil; i++ {
		s.views[i], err = newView(segments[i], m.Segments[i].Deleted)
		s.numbering.Add(segments[i].Documents, m.Segments[i].Deleted)
	}
	if err != nil {
		releaseAll(segments)
		return nil, err
	}
	return s, nil
}

func writeEmptyBlob(w io.Writer) error {
	_, err := blob.Write(context.Background(), w, blob.Contents{}, blob.Resources{Threads: 1})
	return err
}

// Close releases the files. It is safe to call twice, and while others read: they
// may get an error.
func (s *Snapshot) Close() error {
	if !s.closed.Swap(true) {
		for _, v := range s.views {
			v.release()
		}
	}
	return nil
}

func (s *Snapshot) checkOpen() error {
	if s.closed.Load() {
		return ErrClosed
	}
	return nil
}

// Generation counts the commits up to the snapshot.
func (s *Snapshot) Generation() uint64 { return s.generation }

// Note returns a copy of the note of the last commit.
func (s *Snapshot) Note() []byte { return slices.Clone(s.note) }

// Documents returns the number of live documents.
func (s *Snapshot) Documents() uint32 { return uint32(s.numbering.Count()) }

// Schema returns the folder's columns, in the order in which they first came.
func (s *Snapshot) Schema() blob.Schema { return s.blank.wide.Schema() }

// ID returns the string id of a document, or "" if it has none. A number past the
// last is a blob.ErrNoDocument.
func (s *Snapshot) ID(doc uint32) (string, error) {
	v, inSegment, err := s.locate(doc)
	if err != nil {
		return "", err
	}
	id, err := v.reader.ID(inSegment)
	return id, v.blame(err)
}

// Stored returns the values of a document's cell, as blob.Column.Stored does. A column
// that the folder lacks is a blob.ErrSchema, and one without text a blob.ErrNotStored.
func (s *Snapshot) Stored(column string, doc uint32) ([][]byte, error) {
	v, inSegment, err := s.locate(doc)
	if err != nil {
		return nil, err
	}
	c, err := v.wide.Column(column)
	if err != nil {
		return nil, err
	}
	values, err := c.Stored(inSegment)
	if errors.Is(err, blob.ErrNotStored) { // which is no fault of the segment's
		return nil, err
	}
	return values, v.blame(err)
}

// Records is blob.Reader.Records for a folder: the ids and stored text of a page of hits.
func (s *Snapshot) Records(ctx context.Context, docs []uint32, columns ...string) ([]blob.Record, error) {
	// The blank blob checks the columns.
	if _, err := s.blank.wide.Records(ctx, nil, columns...); err != nil {
		return nil, err
	}
	type share struct {
		*view
		docs   []uint32 // as the segment numbers them
		places []int
	}
	var shares []share
	for place, doc := range docs {
		v, inSegment, err := s.locate(doc)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(shares, func(other share) bool { return other.view == v })
		if i < 0 {
			i = len(shares)
			shares = append(shares, share{view: v})
		}
		shares[i].docs = append(shares[i].docs, inSegment)
		shares[i].places = append(shares[i].places, place)
	}
	records := make([]blob.Record, len(docs))
	err := s.each(ctx, len(shares), func(ctx context.Context, i int) error {
		found, err := shares[i].wide.Records(ctx, shares[i].docs, columns...)
		for j, record := range found {
			records[shares[i].places[j]] = record
		}
		return shares[i].blame(err)
	})
	if err != nil {
		return nil, err
	}
	return records, nil
}

// locate returns the segment of a document, and its number there.
func (s *Snapshot) locate(doc uint32) (v *view, inSegment uint32, err error) {
	if err := s.checkOpen(); err != nil {
		return nil, 0, err
	}
	i, inSegment, found := s.numbering.Find(uint64(doc))
	if !found {
		return nil, 0, fmt.Errorf("%w: %d, and the folder has %d", blob.ErrNoDocument, doc, s.Documents())
	}
	return &s.views[i], inSegment, nil
}

// Doc returns the document that has a string id.
func (s *Snapshot) Doc(id string) (doc uint32, found bool, err error) {
	if err := s.checkOpen(); err != nil {
		return 0, false, err
	}
	key := []byte(id)
	p := newProbe(idKey, key)
	if s.far != nil { // so that the lookups below find their bytes in the cache
		err := sideBySide(context.Background(), len(s.views), func(_ context.Context, i int) error {
			_, _, err := s.views[i].find(key, p)
			return err
		})
		if err != nil {
			return 0, false, err
		}
	}
	for _, v := range slices.Backward(s.views) {
		doc, found, err = v.find(key, p)
		if err != nil {
			return 0, false, err
		}
		if found && !v.dead.has(doc) {
			return v.number(doc), true, nil
		}
	}
	return 0, false, nil
}

// MergeInputs returns the segments in order, each with all the folder's columns, and
// with its dead documents, ascending, to drop. blob.Merge makes of them the blob that
// one build of the live documents would. A folder with no segments gives one blob
// with no documents. The slices are the caller's; the readers stay the snapshot's,
// and must not be closed.
func (s *Snapshot) MergeInputs() []blob.MergeInput {
	if len(s.views) == 0 {
		return []blob.MergeInput{{Reader: s.blank.wide}}
	}
	inputs := make([]blob.MergeInput, len(s.views))
	for i, v := range s.views {
		inputs[i] = blob.MergeInput{Reader: v.wide, Drop: slices.Clone(v.dead), Name: v.name}
	}
	return inputs
}

// Verify reads all of each segment, as blob.Reader.Verify does, and checks its
// filter against it. Only Verify fails on a filter that is lost or damaged: all else
// does without it, and Writer.Compact makes it again.
func (s *Snapshot) Verify(ctx context.Context) error {
	if err := s.checkOpen(); err != nil {
		return err
	}
	for _, v := range s.views {
		if err := v.reader.Verify(ctx); err != nil {
			return v.blame(err)
		}
	}
	for _, v := range s.views {
		if err := s.verifyFilter(ctx, v.segment); errors.Is(err, blob.ErrCorrupt) {
			return fmt.Errorf("%w; no document is lost, and compacting the folder makes the filter again", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (s *Snapshot) verifyFilter(ctx context.Context, of *segment) error {
	if s.far != nil {
		return s.far.verifyFilter(ctx, of)
	}
	return of.verifyFilter(ctx)
}
