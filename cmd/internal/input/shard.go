package input

import (
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// This file has what a shard gets from the folder around it.

// partition is a field whose value is in the name of a folder, as in lang=french.
type partition struct {
	field *field
	value []byte
}

// hiveNull stands for a null in a folder's name.
const hiveNull = "__HIVE_DEFAULT_PARTITION__"

// findPartitions takes the fields from the folders between a shard and the folder
// that was given. Those above count only if they are asked for by name.
func (r *Reader) findPartitions(in source) {
	r.partitions = r.partitions[:0]
	given := in.path
	if in.piece != nil && in.piece.Given != "" {
		given = string(in.piece.Given)
	}
	if r.options.Format == FormatLines || !strings.Contains(given, "=") {
		return
	}
	folders := strings.Split(path.Dir(filepath.ToSlash(given)), "/")
	above := len(folders)
	if in.isShard {
		above -= strings.Count(in.id, "/")
	}
	for i, folder := range slices.Backward(folders) { // the nearest of two with one name wins
		name, value, found := strings.Cut(folder, "=")
		if !found || name == "" {
			continue
		}
		name = respell([]string{unescapePath(name)}, r.options.names())[0]
		if i < above && !slices.Contains(r.options.names(), name) {
			continue
		}
		if value == hiveNull {
			value = ""
		}
		if f := r.schema.field(name); !slices.ContainsFunc(r.partitions, func(p partition) bool { return p.field == f }) {
			r.partitions = slices.Insert(r.partitions, 0, partition{f, []byte(unescapePath(value))})
		}
	}
}

// unescapePath leaves a name alone whose % is no escape.
func unescapePath(name string) string {
	if text, err := url.PathUnescape(name); err == nil {
		return text
	}
	return name
}

// addPartitionColumns comes after the shard's own fields have their columns.
func (r *Reader) addPartitionColumns() error {
	for _, p := range r.partitions {
		if r.schema.awaitsText(p.field) {
			if err := r.schema.addColumn(p.field); err != nil {
				return err
			}
		}
	}
	return nil
}

// addPartitions gives the record the values that it does not have itself.
func (r *Reader) addPartitions() {
	for _, p := range r.partitions {
		if !r.record.has(p.field) && len(p.value) > 0 {
			r.record.add(p.field, p.value)
			if p.field.isID {
				r.record.ids = 1 // an empty one of its own does not count
			}
		}
	}
}

// shardFields are the top-level fields of a shard's first records.
type shardFields struct {
	source
	records int
	counts  map[string]int // of the records that have each
}

// note adds one record, or the header that stands for all.
func (s *shardFields) note(names []string) {
	if s.counts == nil {
		s.counts = make(map[string]int)
	}
	s.records++
	noted := make(map[string]bool)
	for _, name := range names {
		name, _, _ = strings.Cut(foldName(name), ".")
		if !noted[name] {
			s.counts[name]++
		}
		noted[name] = true
	}
}

// lackedBy returns the fields that all records of s have, and none of other.
func (s *shardFields) lackedBy(other *shardFields) (names []string) {
	for name, count := range s.counts {
		if count == s.records && other.counts[name] == 0 {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (s *shardFields) sharesAnyWith(other *shardFields) bool {
	for name := range s.counts {
		if other.counts[name] > 0 {
			return true
		}
	}
	return false
}

// series is a shard's name up to its first digit. The shards of one job have the
// same, and a writer that leaves out nulls may give them different fields.
func (s *shardFields) series() string {
	name := path.Base(s.id)
	if digit := strings.IndexFunc(name, unicode.IsDigit); digit >= 0 {
		return name[:digit]
	}
	return name
}

// compareShards warns if the shard that was just opened seems to hold other things
// than the folder's first, as the queries beside a corpus do.
func (r *Reader) compareShards() {
	this, first := &r.shard, &r.firstShard
	switch {
	case !this.isShard || len(this.counts) == 0:
		return
	case first.counts == nil || first.root != this.root:
		*first = *this
		return
	case this.series() == first.series() && this.sharesAnyWith(first):
		return
	}
	var differences []string
	if names := first.lackedBy(this); len(names) > 0 {
		differences = append(differences, "it lacks "+quoteNames(names))
	}
	if names := this.lackedBy(first); len(names) > 0 {
		differences = append(differences, "it has "+quoteNames(names))
	}
	if len(differences) > 0 {
		r.warn(shardNotice, position{name: this.path}, "its fields differ from those of %q: %s. Both are indexed; to leave one out, name the files in place of the folder",
			first.path, strings.Join(differences, ", and "))
	}
}
