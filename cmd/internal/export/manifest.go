// Package export writes a blob as a folder of JSON Lines shards, and rebuilds
// the blob from one. docs/exports.md gives the format.
//
// [Write] exports: a source walks the blob, a recordWriter spells its lists as records,
// a shardWriter deals them into shards, and a destination puts those in the place of
// the earlier export.
//
// [Open] returns an [Export], whose Rebuild goes the other way: a shardReader checks
// the shards, a recordParser reads their lines, and a columnStream, a positionStream and
// a lengthStream make of those the term streams that blob.Write takes. Stored text goes
// both ways in stored.go. The [Manifest] lists the shards, and has the totals that a rebuild must arrive at.
package export

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/fault"
)

// An export is a folder:
//
//	manifest.json
//	part-00000-1f0c5a9e77b2.jsonl    a shard: its number, and the start of its SHA-256
//	part-00001-...                   with .gz or .zst at the end if compressed
//
// The shards are one sequence of records, which record_parse.go draws. The manifest is:
//
//	{"export": "ftsblob", "version": 1, "compression": "none", "format": "compact",
//	 "documents": 3, "ids": 2, "pruning": {...},
//	 "columns": [{"name": "body", "analyzer": "unicode", "terms": 3, ...}],
//	 "shards": [{"name": "part-...", "records": 5, "bytes": 360, "sha256": "..."}]}
//
// A field that this release does not know is an error.
const (
	manifestName = "manifest.json"
	signature    = "ftsblob"

	// An export has the second version only if a column has what the first release did not know.
	plainVersion    = 1
	featuresVersion = 2

	// These keep a manifest small enough to hold in memory.
	maxShards        = 100_000
	maxManifestMiB   = 48
	maxManifestBytes = maxManifestMiB << 20
)

// Manifest describes an export.
type Manifest struct {
	heading
	Compression Compression  `json:"compression"`
	Format      blob.Format  `json:"format"`
	Documents   uint32       `json:"documents"`
	IDs         uint32       `json:"ids"`
	Pruning     Pruning      `json:"pruning"`
	Columns     list[Column] `json:"columns"`
	Shards      list[Shard]  `json:"shards"`
}

// heading is what the manifests of all versions have.
type heading struct {
	Export  string `json:"export"`
	Version int    `json:"version"`
}

// Pruning is blob.Pruning, with the names of its flags.
type Pruning struct {
	MaxTokens         uint32  `json:"max_tokens"`
	MaxDistinctTokens uint32  `json:"max_distinct_tokens"`
	MaxDocShare       float64 `json:"max_doc_share"`
}

// Column describes a column.
type Column struct {
	Name            string `json:"name"`
	Analyzer        string `json:"analyzer"`
	AnalyzerVersion int    `json:"analyzer_version"`
	BuiltinAnalyzer bool   `json:"builtin_analyzer,omitempty"`
	Positions       bool   `json:"positions,omitempty"`
	Unindexed       bool   `json:"unindexed,omitempty"`
	GivenLengths    bool   `json:"given_lengths,omitempty"`
	Totals
	// Stored is nil for a column that is not stored.
	Stored *StoredTotals `json:"stored,omitempty"`
}

// StoredTotals is blob.StoredStats, with names for JSON.
type StoredTotals struct {
	Cells  uint32 `json:"cells"`
	Values int64  `json:"values"`
	Bytes  int64  `json:"bytes"`
}

// Totals is blob.ColumnStats, with names for JSON.
type Totals struct {
	Terms    int64  `json:"terms"`
	Postings int64  `json:"postings"`
	Tokens   int64  `json:"tokens"`
	NonEmpty uint32 `json:"non_empty"`
}

// Shard describes a file of records. Bytes and SHA256 are of the file as it is
// on disk.
type Shard struct {
	Name    string `json:"name"`
	Records int64  `json:"records"`
	Bytes   int64  `json:"bytes"`
	SHA256  string `json:"sha256"`
}

func newManifest(r *blob.Reader, compression Compression) *Manifest {
	schema := r.Schema()
	m := &Manifest{
		heading: heading{signature, plainVersion}, Compression: compression, Format: schema.Format,
		Documents: r.Documents(), Pruning: Pruning(schema.Pruning), Columns: []Column{}, Shards: []Shard{},
	}
	for _, c := range schema.Columns {
		column := Column{
			Name: c.Name, Analyzer: c.Analyzer, AnalyzerVersion: c.AnalyzerVersion, BuiltinAnalyzer: c.BuiltinAnalyzer,
			Positions: c.Positions, Unindexed: c.Unindexed, GivenLengths: c.GivenLengths,
		}
		if c.Stored {
			column.Stored = &StoredTotals{}
		}
		m.Columns = append(m.Columns, column)
	}
	if m.hasFeatures() {
		m.Version = featuresVersion
	}
	return m
}

// HasPositions reports whether any column keeps them.
func (m *Manifest) HasPositions() bool {
	return slices.ContainsFunc(m.Columns, func(c Column) bool { return c.Positions })
}

// HasStored reports whether any column is stored.
func (m *Manifest) HasStored() bool {
	return slices.ContainsFunc(m.Columns, func(c Column) bool { return c.Stored != nil })
}

func (m *Manifest) hasFeatures() bool {
	return m.HasPositions() || m.HasStored() || slices.ContainsFunc(m.Columns, func(c Column) bool { return c.BuiltinAnalyzer || c.GivenLengths })
}

// Bytes returns the size of all shards.
func (m *Manifest) Bytes() (bytes int64) {
	for _, s := range m.Shards {
		bytes += s.Bytes
	}
	return bytes
}

// Postings returns the postings of all columns.
func (m *Manifest) Postings() (postings int64) {
	for _, c := range m.Columns {
		postings += c.Postings
	}
	return postings
}

func (m *Manifest) schema() blob.Schema {
	s := blob.Schema{Format: m.Format, Pruning: blob.Pruning(m.Pruning)}
	for _, c := range m.Columns {
		s.Columns = append(s.Columns, blob.ColumnInfo{
			Name: c.Name, Analyzer: c.Analyzer, AnalyzerVersion: c.AnalyzerVersion, BuiltinAnalyzer: c.BuiltinAnalyzer,
			Positions: c.Positions, Stored: c.Stored != nil, Unindexed: c.Unindexed, GivenLengths: c.GivenLengths,
		})
	}
	return s
}

// mayLackTerms reports whether lengths may count tokens of terms that were
// dropped. An infino blob does not say if any were.
func mayLackTerms(format blob.Format, maxDocShare float64) bool {
	return format == blob.Infino || maxDocShare > 0
}

func (m *Manifest) encode(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(m)
}

func readManifest(folder string) (*Manifest, error) {
	path := filepath.Join(folder, manifestName)
	f, size, err := openRegular(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is an incomplete export: it has no %s", folder, manifestName)
	}
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if size > maxManifestBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB", path, maxManifestMiB)
	}
	data := make([]byte, size)
	if _, err := f.ReadAt(data, 0); err != nil {
		return nil, err
	}
	m, err := parseManifest(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func parseManifest(data []byte) (*Manifest, error) {
	var m Manifest
	switch err := json.Unmarshal(data, &m.heading); {
	case err != nil:
		return nil, fmt.Errorf("the manifest is damaged: %w", err)
	case m.Export != signature:
		return nil, errors.New("this is not the manifest of an export")
	case m.Version < plainVersion || m.Version > featuresVersion:
		return nil, fmt.Errorf("the export has version %d, and this release reads versions %d and %d", m.Version, plainVersion, featuresVersion)
	}
	if err := strictDecoder(data).Decode(&m); err != nil {
		return nil, fmt.Errorf("the manifest is damaged: %w", err)
	}
	return &m, m.check()
}

func (m *Manifest) check() error {
	if m.IDs > m.Documents {
		return fmt.Errorf("%d ids for %d documents", m.IDs, m.Documents)
	}
	if m.hasFeatures() && m.Version < featuresVersion {
		return fmt.Errorf("an export with positions, stored text, given lengths or a marked analyzer has version %d", featuresVersion)
	}
	for _, c := range m.Columns {
		if c.NonEmpty > m.Documents {
			return fmt.Errorf("column %q has %d documents, and the export has %d", c.Name, c.NonEmpty, m.Documents)
		}
	}
	for _, s := range m.Shards {
		if !shardPattern.MatchString(s.Name) {
			return fmt.Errorf("%.100q is not the name of a shard", s.Name)
		}
	}
	return cmp.Or(m.Compression.check(), m.schema().Check())
}

// list is a JSON array of bounded length: without the bound, each "{}" of a
// made-up manifest would take many times its size in memory.
type list[T any] []T

// UnmarshalJSON implements json.Unmarshaler.
func (l *list[T]) UnmarshalJSON(data []byte) error {
	decoder := strictDecoder(data)
	if first, _ := decoder.Token(); first != json.Delim('[') {
		return errors.New("columns and shards must be arrays")
	}
	*l = nil
	for decoder.More() {
		if len(*l) == maxShards {
			return fmt.Errorf("an array is longer than the limit of %d", maxShards)
		}
		var item T
		if err := decoder.Decode(&item); err != nil {
			return err
		}
		*l = append(*l, item)
	}
	return nil
}

func strictDecoder(data []byte) *json.Decoder {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder
}

// openRegular looks before it opens, since opening a pipe would block.
func openRegular(path string) (f *fault.File, size int64, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, err
	}
	if !info.Mode().IsRegular() {
		return nil, 0, fmt.Errorf("%s is not a regular file", path)
	}
	if f, err = fault.Open(path); err != nil {
		return nil, 0, err
	}
	return f, info.Size(), nil
}
