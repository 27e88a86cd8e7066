package input

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/export"
	"github.com/ftsblob/ftsblob/cmd/internal/input/lake"
	"github.com/ftsblob/ftsblob/cmd/internal/input/signature"
	"github.com/ftsblob/ftsblob/cmd/internal/input/walk"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// tally counts files.
type tally struct {
	files, bytes int64
	first        string // its path
}

func (t *tally) add(file source) {
	if t.files == 0 {
		t.first = file.path
	}
	t.files++
	t.bytes += max(file.size, 0) // that of a pipe is not known
}

func (t tally) plus(other tally) tally {
	return tally{files: t.files + other.files, bytes: t.bytes + other.bytes}
}

// census sorts the files of a folder. All but the first tally leave out the files
// that accompany shards.
type census struct {
	all, unmarked tally
	named         tally // as shards
	tables        tally // of those, all but .json, which is as often a document

	// The others, by their content.
	shards, bareShards tally // the second are those of the first with a bare name
	undecided          tally // empty or one JSON object, with a bare name
	lookalikes         tally // may be tables or lines that a job wrote
	foreign            tally // data sets in a format that is not read, and blobs
	foreignKind        *signature.Kind
	documents          int

	states     int64 // files that Hugging Face's datasets saves beside Arrow
	indexFiles int64 // of a segment folder
	lake       *lake.Table
	lakeFolder string
}

// enoughDocuments is how many files are opened to see that a folder holds no shards.
const enoughDocuments = 32

func (r *Reader) takeCensus(folder string, out walk.Outputs) (*census, error) {
	c := new(census)
	for file := range filesBelow(r.ctx, folder, "", out, new(Stats)) {
		if file.url != "" && file.err != nil {
			return nil, file.err
		}
		if file.url != "" && export.IsShardName(file.id) { // on disk, the commands look for one first
			return nil, errors.New(`this is what "blob-dump export" wrote, which build reads only from a local folder; copy it here`)
		}
		c.all.add(file)
		if segmentdir.IsOwnName(file.id) {
			c.indexFiles++
		}
		if table, at := lake.Marked(file.id); table != nil && (c.lake == nil || at == ".") {
			c.lake = table
			c.lakeFolder = at
		}
		if r.options.Format == FormatFiles || accompaniesShards(file.id) {
			continue
		}
		c.unmarked.add(file)
		if path.Base(file.id) == "state.json" {
			c.states++
		}
		switch {
		case r.isNamedAsShard(file.id):
			c.named.add(file)
			if path.Ext(withoutCodec(file.id)) != ".json" {
				c.tables.add(file)
			}
		case c.documents < enoughDocuments, r.options.wantsRecords() && hasBareName(file.id):
			seen := r.glance(file)
			if seen.fault != nil {
				r.at = position{name: file.path}
				return nil, seen.fault
			}
			c.addByContent(file, seen)
		}
	}
	return c, nil
}

// partName is how Hadoop, Spark and Hive name what they write.
var partName = regexp.MustCompile(`^(part-([mr]-)?\d{5}|\d{6}_\d)`)

func (c *census) addByContent(file source, seen sighting) {
	switch {
	case seen.holdsRecords:
		c.shards.add(file)
		if hasBareName(file.id) {
			c.bareShards.add(file)
		}
	case seen.kind != nil && standsForShard(file, seen.kind):
		if c.foreignKind == nil {
			c.foreignKind = seen.kind
		}
		c.foreign.add(file)
	case seen.undecided && hasBareName(file.id):
		c.undecided.add(file)
	default:
		c.documents++
		if partName.MatchString(path.Base(file.id)) || seen.looksLikeTable && hasBareName(file.id) {
			c.lookalikes.add(file)
		}
	}
}

// standsForShard reports whether a file that is not read has records in it, or had.
func standsForShard(file source, kind *signature.Kind) bool {
	isPackedPart := kind.Class == signature.Archive && partName.MatchString(path.Base(file.id))
	return isPackedPart || kind.Class == signature.Records || kind.Class == signature.Index
}

// hasOnlyShards lets a file with an extension of another kind count only where
// none is named as a shard, since a.jsonl.bak may repeat a.jsonl.
func (c *census) hasOnlyShards() bool {
	shards := c.shards.files
	if c.named.files > 0 {
		shards = c.named.files + c.bareShards.files
	}
	return shards > 0 && shards+c.undecided.files == c.unmarked.files
}

var errSegmentFolder = errors.New(`these are the files of a segment folder, and so no text; "ftsblob merge" joins its blobs`)

// survey decides whether a folder holds shards or documents, and adds up their size.
func (r *Reader) survey(folder *root, out walk.Outputs) error {
	c, err := r.takeCensus(folder.path, out)
	if err != nil {
		return err
	}
	folder.size = c.all.bytes
	switch {
	case r.options.Format == FormatFiles:
		return nil
	case c.indexFiles > 0 && c.indexFiles == c.all.files:
		return errSegmentFolder
	}
	wantsRecords := r.options.wantsRecords()
	onlyShards := c.hasOnlyShards()
	switch {
	case c.lake != nil && (c.lakeFolder == "." || wantsRecords || onlyShards):
		return r.surveyLake(folder, c, out)
	case c.foreign.files > 0 && c.foreign.files+c.states+c.undecided.files == c.unmarked.files:
		r.at = position{name: c.foreign.first}
		return c.foreignKind.Err()
	case onlyShards, wantsRecords && c.named.files == 0:
		folder.picks = func(file *source) bool { return !accompaniesShards(file.id) }
		folder.size = c.unmarked.bytes
	case wantsRecords:
		folder.picks = r.isShardAmongOthers
		folder.size = c.named.bytes + c.bareShards.bytes
		r.warnOfOthers(folder.path, c)
	default:
		r.warnOfShardsAsDocuments(folder.path, c)
	}
	return nil
}

func (r *Reader) surveyLake(folder *root, c *census, out walk.Outputs) error {
	r.at = position{name: folder.path}
	if c.lakeFolder != "." {
		r.at.name = object.Join(folder.path, c.lakeFolder)
	}
	switch {
	case c.lake != lake.Delta:
		return c.lake.Refuse("whose log is not read")
	case c.lakeFolder != ".":
		return c.lake.Refuse("which is read only as an input of its own")
	}
	current, err := lake.DeltaFiles(r.ctx, folder.path)
	if err != nil {
		return err
	}
	folder.picks = func(file *source) bool { return current[file.id] }
	folder.size = 0
	absent := maps.Clone(current)
	for file := range filesBelow(r.ctx, folder.path, "", out, new(Stats)) {
		if file.url != "" && file.err != nil {
			return file.err
		}
		if current[file.id] {
			folder.size += file.size
			delete(absent, file.id)
		}
	}
	if len(absent) > 0 {
		return c.lake.Refuse(fmt.Sprintf("and its file %q is not in the folder", slices.Min(slices.Collect(maps.Keys(absent)))))
	}
	return nil
}

func (r *Reader) warnOfOthers(folder string, c *census) {
	if others := c.unmarked.files - c.named.files - c.bareShards.files; others > 0 {
		r.warn(layoutGuess, position{name: folder}, "%d of the files are not named as shards, and are passed over", others)
	}
	if c.foreign.files > 0 {
		r.warn(layoutGuess, position{name: c.foreign.first}, "passed over: %v", c.foreignKind.Err())
	}
}

func (r *Reader) warnOfShardsAsDocuments(folder string, c *census) {
	const advice = "--columns or --input-format reads their records"
	switch data := c.tables.plus(c.shards).plus(c.lookalikes); {
	case 2*c.named.plus(c.shards).plus(c.lookalikes).files > c.unmarked.files:
		r.warn(layoutGuess, position{name: folder}, "each file is read as one document, though most look like shards; "+advice)
	case 2*data.bytes > c.unmarked.bytes:
		r.warn(layoutGuess, position{name: folder}, "each file is read as one document, though the largest look like shards; "+advice)
	}
}

func (r *Reader) isNamedAsShard(id string) bool {
	byName := formatByName(id)
	return byName != "" && (r.options.Format == FormatAuto || r.options.Format == byName)
}

// isShardAmongOthers goes by content only for a bare name, so that a.jsonl.bak does
// not repeat the records of a.jsonl.
func (r *Reader) isShardAmongOthers(file *source) bool {
	switch {
	case accompaniesShards(file.id):
		return false
	case r.isNamedAsShard(file.id):
		return true
	case !hasBareName(file.id):
		return false
	}
	seen := r.glance(*file)
	if seen.fault != nil {
		file.err = seen.fault
	}
	return seen.holdsRecords
}

// hasBareName reports whether a file has no extension, or one that only numbers it,
// as in train.00001-of-00016.gz.
func hasBareName(id string) bool {
	extension := path.Ext(withoutCodec(id))
	return len(extension) < len(".0") || '0' <= extension[1] && extension[1] <= '9'
}

// accompaniesShards reports whether a file is one that tools and people leave
// beside shards: hidden files, markers such as _SUCCESS, and descriptions.
func accompaniesShards(id string) bool {
	for part := range strings.SplitSeq(id, "/") {
		isMarker := strings.HasPrefix(part, "_") && formatByName(part) == "" && !strings.Contains(part, "=")
		if isMarker || strings.HasPrefix(part, ".") {
			return true
		}
	}
	name := strings.ToLower(path.Base(id))
	stem, _, _ := strings.Cut(name, ".")
	isNotice := formatByName(id) == "" && slices.Contains([]string{"readme", "license", "sha256sums", "md5sums"}, stem)
	describesDataSet := slices.Contains([]string{"dataset_info.json", "dataset_infos.json", "dataset_dict.json"}, name)
	return isNotice || describesDataSet || segmentdir.IsOwnName(name)
}
