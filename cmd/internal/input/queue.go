package input

import (
	"context"
	"io"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/chunk"
	"github.com/ftsblob/ftsblob/cmd/internal/input/remote"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

const (
	// minWindow covers every level of zstd up to 19, and of xz up to 6, whatever the budget.
	minWindow = 8 << 20
	// xzShares lets the default budget read xz -9. In return, xz is never opened early.
	xzShares = 2
	// memoryPerStream is the share of the budget that pays for one more input
	// being decompressed at the same time.
	memoryPerStream = 16 << 20
	maxStreams      = 8
	// aheadShare divides the memory of a stream to give what it reads ahead.
	aheadShare    = 4
	maxAheadBytes = 16 << 20
	// fetchShare divides the memory to give what objects that are fetched ahead may hold,
	// and likewise the short chunks of a Parquet object. Neither has use for chunks of lines.
	fetchShare = 3
	// So many objects are fetched ahead at once, if each is at most so large.
	mostFetched     = 32
	maxFetchedBytes = 1 << 20
)

// stdinPath is the path of standard input.
const stdinPath = "-"

// source is an input that is not open yet.
type source struct {
	path      string // of a URL, what may be shown
	url       string // "" for a local one
	id        string // for a shard, its path below the folder
	root      int    // which of the paths given leads to it
	size      int64  // -1 for a pipe
	wholeFile bool   // the file is one document
	onlyHead  bool   // little more than its start is read
	isShard   bool   // it is one of a folder's files of records
	err       error  // why it cannot be read
	version   string // the only one that may be read, or ""
	piece     *Piece // what is read of it, if the reader has a Part
}

// name is how a position calls the source.
func (s source) name() string {
	if s.path == stdinPath {
		return ""
	}
	return s.path
}

type openInput struct {
	source
	stream    *stream.Stream
	remote    *remote.Reader // nil for a local one
	heldBytes int64          // that were fetched ahead
	// closeParser, if set, releases what the input's parser holds.
	closeParser func()
}

func (in *openInput) close() {
	if in.closeParser != nil {
		in.closeParser()
	}
	if in.remote != nil {
		in.remote.Close()
	}
	if in.stream != nil {
		in.stream.Close()
	}
}

// queue opens the inputs in order, and the next few compressed ones early, so that
// they are decompressed in parallel.
type queue struct {
	ctx       context.Context
	pull      func() (source, bool)
	stop      func()
	stdin     io.Reader
	config    stream.Config
	streams   int
	fetchRoom int64        // what is left for objects that are fetched ahead
	inputs    []*openInput // the current one, then those that follow
}

func newQueue(ctx context.Context, sources iter.Seq[source], o Options, bytesRead *atomic.Int64) *queue {
	streams := max(1, min(int64(o.Threads), o.Memory/memoryPerStream, maxStreams))
	q := &queue{ctx: ctx, stdin: o.Stdin, streams: int(streams), fetchRoom: o.Memory / fetchShare}
	q.config = streamConfig(o, bytesRead)
	if o.Threads > 1 {
		q.config.AheadBytes = min(o.Memory/streams/aheadShare, maxAheadBytes)
	}
	q.pull, q.stop = iter.Pull(sources)
	return q
}

// newChunkPool leaves a share of the memory to the compressed inputs that are opened early.
func newChunkPool(o Options) *chunk.Pool[parsed] {
	return chunk.NewPool[parsed](chunk.SizesFor(o.Threads, o.Memory-o.Memory/aheadShare))
}

func streamConfig(o Options, bytesRead *atomic.Int64) stream.Config {
	return stream.Config{BytesRead: bytesRead, MaxZstdWindow: max(minWindow, o.Memory), MaxXZWindow: max(minWindow, xzShares*o.Memory)}
}

// next closes the current input and returns the one after it.
func (q *queue) next() (*openInput, bool) {
	if len(q.inputs) > 0 {
		done := q.inputs[0]
		done.close()
		q.fetchRoom += done.heldBytes
		if done.wholeFile && done.stream != nil { // the rest of a skipped file is progress too
			q.config.BytesRead.Add(max(0, done.size-done.stream.BytesRead()))
		}
		q.inputs = slices.Delete(q.inputs, 0, 1)
	}
	for len(q.inputs) < q.streams || q.mayFetchMore() {
		next, ok := q.pull()
		if !ok {
			break
		}
		q.inputs = append(q.inputs, q.enter(next))
	}
	if len(q.inputs) == 0 {
		return nil, false
	}
	for i, in := range q.inputs[:min(len(q.inputs), q.streams)] {
		if i == 0 || in.size >= 0 && !in.wholeFile && opensEarly(in.path) {
			q.open(in)
		}
	}
	return q.inputs[0], true
}

// mayFetchMore is true in a run of small objects, as long as another would fit.
func (q *queue) mayFetchMore() bool {
	last := q.inputs[len(q.inputs)-1]
	return last.isSmallObject() && len(q.inputs) < mostFetched && q.fetchRoom >= min(maxFetchedBytes, 2*last.size)
}

func (s source) isSmallObject() bool {
	return s.url != "" && s.size <= maxFetchedBytes && !s.piece.isStretch()
}

// enter starts to fetch a small object, since each request takes long to be answered.
func (q *queue) enter(next source) *openInput {
	in := &openInput{source: next}
	if in.url == "" || in.err != nil {
		return in
	}
	in.remote = next.newRemote(q.ctx)
	switch {
	case in.isSmallObject() && in.size <= q.fetchRoom:
		in.remote.FetchAhead()
		in.heldBytes = in.size
		q.fetchRoom -= in.size
	case formatByName(in.path) == FormatParquet && !in.wholeFile:
		in.remote.Expect(charset.HeadBytes)
	case in.piece.isStretch(), in.onlyHead:
		in.remote.Expect(0)
	}
	return in
}

func (s source) newRemote(ctx context.Context) *remote.Reader {
	return remote.NewReader(ctx, object.File{Name: s.url, Info: object.Info{Size: s.size, Version: s.version}})
}

func opensEarly(path string) bool {
	codec := stream.CodecByName(path)
	return codec != "" && codec != stream.XZ
}

func (q *queue) open(in *openInput) {
	if in.stream != nil || in.err != nil {
		return
	}
	config := q.config
	if in.wholeFile {
		config.AheadBytes = 0 // nothing else happens until the file is read
	}
	if in.err = in.checkVersion(q.ctx); in.err != nil {
		return
	}
	in.open(q.ctx, q.stdin, config)
}

func (in *openInput) open(ctx context.Context, stdin io.Reader, config stream.Config) {
	switch {
	case in.remote != nil:
		in.stream = stream.NewSeekable(ctx, in.remote, config)
	case in.path == stdinPath:
		in.stream = stream.New(ctx, stdin, config)
	default:
		in.stream, in.err = stream.Open(ctx, in.path, config)
	}
}

// fault returns why an object could not be listed or read. That says nothing of its
// content, so it is never passed over.
func (in *openInput) fault() error {
	switch {
	case in.url == "":
		return nil
	case in.err != nil:
		return in.err
	}
	return in.remote.Err()
}

func (q *queue) close() {
	for _, in := range q.inputs {
		in.close()
	}
	q.inputs = nil
	q.stop()
}
