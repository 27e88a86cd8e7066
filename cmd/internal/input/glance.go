package input

import (
	"bytes"
	"errors"
	"io"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/signature"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// sighting is what the start of a file says of it.
type sighting struct {
	kind           *signature.Kind
	holdsRecords   bool // Parquet, or several JSON objects, in the format asked for
	undecided      bool // empty, or one JSON object: a shard only among shards
	looksLikeTable bool
	fault          error // of an object, which leaves the rest unknown
}

// glance looks at the start of a file whose name does not tell what it holds. An
// error is left for whoever reads the file.
func (r *Reader) glance(file source) sighting {
	in := openInput{source: file}
	if file.url != "" {
		in.remote = file.newRemote(r.ctx)
		in.remote.Expect(2 * headBytes)
	}
	defer in.close()
	if in.open(r.ctx, nil, streamConfig(r.options, new(atomic.Int64))); in.err != nil {
		return sighting{}
	}
	seen := r.lookAt(file, in.stream)
	seen.fault = in.fault()
	return seen
}

func (r *Reader) lookAt(file source, content io.Reader) (seen sighting) {
	var raw stream.Peeker
	raw.Reset(content)
	accepts := func(format string) bool { return r.options.Format == FormatAuto || r.options.Format == format }
	seen.kind = signature.OfFile(file.path, raw.Peek(signature.HeadBytes))
	if seen.kind == signature.Parquet {
		return sighting{holdsRecords: accepts(FormatParquet)}
	}
	if seen.kind != nil {
		return seen
	}

	text := charset.NewReader(&raw, r.encoding, func(int64, string) {})
	head, err := io.ReadAll(io.LimitReader(text, headBytes))
	whole := len(head) < headBytes && err == nil
	objects, cut := countObjects(head)
	if cut && !whole && objects < 2 { // a record may be long
		more, _ := io.ReadAll(io.LimitReader(text, longHeadBytes))
		objects, cut = countObjects(append(head, more...))
	}
	switch {
	case objects > 1:
		seen.holdsRecords = accepts(FormatJSONL)
	case objects == 1, cut && !whole, whole && len(head) == 0:
		seen.undecided = true
	case hasBareName(file.id):
		l, err := tableHead{head, whole, FormatCSV, r.options}.layout()
		seen.looksLikeTable = err == nil && l != nil && len(l.header.cells) > 1 && len(l.rows) > 1 && l.fit == 1 && !l.header.allPadded
	}
	return seen
}

// longHeadBytes is how far the end of a file's first JSON object is looked for.
const longHeadBytes = 4 << 20

// countObjects counts up to two JSON objects at the start of head, in an array or
// not, and reports whether head ends inside the next. The start of a second counts.
func countObjects(head []byte) (objects int, cut bool) {
	var scanner jsonscan.Scanner
	head = bytes.TrimSpace(bytes.TrimPrefix(bytes.TrimSpace(head), []byte{'['}))
	for objects < 2 && len(head) > 0 {
		if head[0] != '{' {
			return 0, false
		}
		length, err := scanner.Scan(head)
		if errors.Is(err, jsonscan.ErrIncomplete) {
			return 2 * objects, true
		} else if err != nil {
			return 0, false
		}
		objects++
		head = bytes.TrimLeft(head[length:], " \t\r\n,]")
	}
	return objects, false
}
