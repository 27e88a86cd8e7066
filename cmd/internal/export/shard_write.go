package export

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"regexp"

	"github.com/ftsblob/ftsblob/internal/fault"
)

// A shard's name has its number and the start of its checksum, so a new export
// never needs the name of an old shard for other bytes.
const shardFormat = "part-%05d-%.12s%s"

var shardPattern = regexp.MustCompile(`^part-[0-9]{5}-[0-9a-f]{12}\.jsonl(\.gz|\.zst)?$`)

// leewayShare divides the target size to give how much smaller a full shard may be.
const leewayShare = 16

// shardWriter fills one shard after another with records.
type shardWriter struct {
	destination *destination
	compressor  compressor
	extension   string
	target      int64
	shards      []Shard

	// Of the shard being written.
	file           *fault.File // nil between shards
	sum            hash.Hash
	records, bytes int64
	// flushAfter is how many more bytes of records surely fit.
	flushAfter int64
}

// add ends the shard once it is within the leeway of the target. Only a flush
// tells its true size, and a flush costs compression, so there is none until the
// records would fill the shard even if they did not shrink at all.
func (w *shardWriter) add(record []byte) error {
	if w.file == nil {
		if err := w.startShard(); err != nil {
			return err
		}
	}
	if _, err := w.compressor.Write(record); err != nil {
		return err
	}
	w.records++
	w.flushAfter -= int64(len(record))
	if w.flushAfter > 0 {
		return nil
	}
	if err := w.compressor.Flush(); err != nil {
		return err
	}
	w.flushAfter = w.target - w.bytes
	if w.flushAfter > w.target/leewayShare {
		return nil
	}
	return w.endShard()
}

func (w *shardWriter) startShard() (err error) {
	if len(w.shards) == maxShards {
		return fmt.Errorf("the export needs more than the limit of %d shards; raise --shard-bytes", maxShards)
	}
	w.file, err = w.destination.create()
	w.sum = sha256.New()
	w.records = 0
	w.bytes = 0
	w.flushAfter = w.target
	w.compressor.Reset((*shardFile)(w))
	return err
}

func (w *shardWriter) endShard() error {
	if w.file == nil {
		return nil
	}
	if err := w.compressor.Close(); err != nil {
		return err
	}
	sum := hex.EncodeToString(w.sum.Sum(nil))
	shard := Shard{Name: fmt.Sprintf(shardFormat, len(w.shards), sum, w.extension), Records: w.records, Bytes: w.bytes, SHA256: sum}
	w.shards = append(w.shards, shard)
	file := w.file
	w.file = nil
	return w.destination.stage(file, shard.Name)
}

// close gives up on a shard that was not ended.
func (w *shardWriter) close() {
	if w.file != nil {
		w.file.Close()
	}
}

// shardFile is where the compressor's output goes.
type shardFile shardWriter

func (f *shardFile) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	f.bytes += int64(n)
	_, sumErr := f.sum.Write(p[:n])
	return n, cmp.Or(err, sumErr)
}
