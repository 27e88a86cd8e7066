package charset

import (
	"errors"
	"io"
	"math"

	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
)

// ErrLateGuess means that a file was cut as UTF-8, and one reader of it all would decode it.
var ErrLateGuess = errors.New("the text seems to be Windows-1252, which its start did not show; " +
	"plan again with --encoding windows-1252, or with --encoding utf-8 to take its bytes as they are")

// ReadsStretchOf says that other readers have the rest of the stream, which is whole. They all
// pass its bytes on, so this one fails rather than decode them. If none fails, they have
// given what one reader would: one of them makes that reader's guess, from the same sample.
func (r *Reader) ReadsStretchOf(whole io.ReaderAt) { r.whole = whole }

// firstSample returns what a reader of the whole stream guesses from.
func firstSample(whole io.ReaderAt) ([]byte, error) {
	const stepBytes = 1 << 20
	var raw stream.Peeker
	raw.Reset(io.NewSectionReader(whole, 0, math.MaxInt64))
	for {
		text := raw.Peek(stepBytes)
		ascii := asciiPrefix(text)
		raw.Discard(ascii)
		if ascii < stepBytes {
			break
		}
	}
	return io.ReadAll(io.LimitReader(&raw, sampleBytes))
}
