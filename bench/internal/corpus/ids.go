package corpus

import (
	"fmt"
	"io"
	"math/rand/v2"
)

// UUIDs writes one random UUID a line: of version 4, in lower case, with dashes.
func UUIDs(w io.Writer, docs int) error {
	const (
		version = 0x4000
		variant = 0x8000
	)
	return generate(w, docs, func(line []byte, _ int, rng *rand.PCG) []byte {
		high, low := rng.Uint64(), rng.Uint64()
		return fmt.Appendf(line, "%08x-%04x-%04x-%04x-%012x",
			high>>32, high>>16&0xffff, high&0x0fff|version, low>>50|variant, low&(1<<48-1))
	})
}

// DecimalIDs writes one random number of 16 digits a line.
func DecimalIDs(w io.Writer, docs int) error { return randomIDs(w, docs, "0123456789", 16) }

// Base32IDs writes one random id a line, with the letters and the length of a ULID.
func Base32IDs(w io.Writer, docs int) error {
	return randomIDs(w, docs, "0123456789ABCDEFGHJKMNPQRSTVWXYZ", 26)
}

func randomIDs(w io.Writer, docs int, alphabet string, length int) error {
	return generate(w, docs, func(line []byte, _ int, rng *rand.PCG) []byte {
		for range length {
			line = append(line, alphabet[rng.Uint64()%uint64(len(alphabet))])
		}
		return line
	})
}
