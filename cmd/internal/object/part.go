package object

import (
	"crypto/md5"
	"encoding/base64"
	"fmt"
	"io"
	"os"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/mem"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

const (
	// The limits of S3.
	maxParts     = 10_000
	maxPartBytes = 5 << 30

	firstPartBytes = 8 << 20
	// partsAtOnce counts the one that is being filled, and those that are being sent.
	partsAtOnce = 4
	// leastPartMemory keeps a small object off the disk, whatever the budget.
	leastPartMemory = 256 << 10
)

// UploadMemory returns the share of a budget to give to Write: none for a local name.
// What is left is still a budget that the library takes.
func UploadMemory(name string, budget int64) int64 {
	const share = 8
	if !IsURL(name) {
		return 0
	}
	return max(min(budget/share, partsAtOnce*firstPartBytes, budget-blob.MinMemory), 0)
}

// partBytes returns the size of a part, from the count and the bytes of those before it.
// The size of the whole is not known, so later parts grow with it, in time to reach S3's 50 TB.
func partBytes(parts int, bytes int64) int64 {
	const (
		equalParts = 256
		growth     = 64
	)
	if parts < equalParts {
		return firstPartBytes
	}
	return min(bytes/growth, maxPartBytes)
}

// part holds a part until the server has it: its start in memory, and any more in scratch.
type part struct {
	memory  int
	scratch scratch.Folder

	head []byte
	rest *fault.File // nil until it is needed
	size int64
}

func (p *part) append(data []byte) (err error) {
	if p.head == nil {
		p.head = mem.GrowSparingly(p.head, min(len(data), p.memory))
	}
	fits := min(len(data), p.memory-len(p.head))
	if need := len(p.head) + fits; need > cap(p.head) {
		p.head = mem.GrowSparingly(p.head, min(mem.NextCapacity(p.head, need), p.memory))
	}
	p.head = append(p.head, data[:fits]...)
	p.size += int64(fits)
	if data = data[fits:]; len(data) == 0 {
		return nil
	}
	if p.rest == nil {
		p.rest, err = p.scratch.Create()
	}
	if err == nil {
		_, err = p.rest.WriteAt(data, p.size-int64(len(p.head)))
	}
	if err != nil {
		return fmt.Errorf("scratch: %w", err)
	}
	p.size += int64(len(data))
	return nil
}

// ReadAt is only for the bytes that reader gives.
func (p *part) ReadAt(into []byte, offset int64) (int, error) {
	n := copy(into, p.head[min(offset, int64(len(p.head))):])
	if n == len(into) {
		return n, nil
	}
	more, err := p.rest.ReadAt(into[n:], offset+int64(n-len(p.head)))
	return n + more, err
}

func (p *part) reader() io.ReadSeeker { return io.NewSectionReader(p, 0, p.size) }

// digest returns the Content-MD5, by which every S3 server checks what it got.
func (p *part) digest() (string, error) {
	sum := md5.New()
	if _, err := io.Copy(sum, p.reader()); err != nil {
		return "", fmt.Errorf("scratch: %w", err)
	}
	return base64.StdEncoding.EncodeToString(sum.Sum(nil)), nil
}

func (p *part) reset() {
	p.head = p.head[:0]
	p.size = 0
}

func (p *part) free() {
	mem.Free(&p.head)
	if p.rest != nil {
		p.rest.Close()
		os.Remove(p.rest.Name())
	}
}
