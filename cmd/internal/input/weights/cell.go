// Package weights reads the field that maps terms to weights.
//
// A [Cell] gathers the terms of one record, while a JSON record is scanned or from the [Map]
// of a Parquet file. Either way a weight comes as it is spelled in JSON, and must be whole.
package weights

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/fts"
)

// Cell is the terms of one record that have a weight above zero. It is a [jsonscan.Map].
// Reset it before use.
type Cell struct {
	terms    []byte
	offsets  []int32
	weights  []uint32
	sum      uint64
	flaw     error
	isTrial  bool
	document [2]int32
	scanner  jsonscan.Scanner
}

// largeBytes is the text from which a cell ends a trial, and its memory is not kept.
const largeBytes = 1 << 20

var errGaveUp = errors.New("the cell is too large for a trial")

// Reset empties the cell.
func (c *Cell) Reset() {
	if cap(c.terms) > largeBytes {
		*c = Cell{}
	}
	c.terms = c.terms[:0]
	c.offsets = append(c.offsets[:0], 0)
	c.weights = c.weights[:0]
	c.sum = 0
	c.flaw = nil
	c.isTrial = false
}

// ResetForTrial is Reset for a record that may turn out to be cut short. The cell gives up
// once it is large, since it would be filled again and again, and copied as it grows.
func (c *Cell) ResetForTrial() {
	c.Reset()
	c.isTrial = true
}

// GaveUp reports whether the record must be scanned again, after ResetFor.
func (c *Cell) GaveUp() bool { return errors.Is(c.flaw, errGaveUp) }

// ResetFor is Reset with room for all terms of a JSON record.
func (c *Cell) ResetFor(record []byte) {
	c.Reset()
	members := bytes.Count(record, []byte(":"))
	c.terms = slices.Grow(c.terms, len(record))
	c.offsets = slices.Grow(c.offsets, members)
	c.weights = slices.Grow(c.weights, members)
}

// Flaw returns the first in the terms and weights. What follows it was passed over.
func (c *Cell) Flaw() error { return c.flaw }

// Batch returns the cell as one document. It is valid until the cell changes.
func (c *Cell) Batch() fts.Batch {
	c.document[1] = int32(len(c.weights))
	return fts.Batch{Data: c.terms, Offsets: c.offsets, Weights: c.weights, Lists: c.document[:]}
}

// TextBytes returns the size of all terms.
func (c *Cell) TextBytes() int { return len(c.terms) }

// SpacedTerm returns the first term that has a space, or nil.
func (c *Cell) SpacedTerm() []byte {
	at := bytes.IndexByte(c.terms, ' ')
	if at < 0 {
		return nil
	}
	end, _ := slices.BinarySearch(c.offsets, int32(at+1))
	return c.terms[c.offsets[end-1]:c.offsets[end]]
}

// takesMore reports whether terms are still added.
func (c *Cell) takesMore() bool {
	if c.isTrial && c.flaw == nil && len(c.terms) > largeBytes {
		c.flaw = errGaveUp
	}
	return c.flaw == nil
}

// AddCounts implements [jsonscan.Map].
func (c *Cell) AddCounts(data []byte, counts []jsonscan.Count) {
	type padded = [jsonscan.KeyPadding]byte
	if !c.takesMore() {
		return
	}
	end := len(c.terms)
	terms := slices.Grow(c.terms, len(counts)*len(padded{}))
	terms = terms[:cap(terms)]
	offsets := c.offsets
	weights := c.weights
	sum := c.sum
	for _, count := range counts {
		if count.Value == 0 || count.KeyEnd == count.KeyStart {
			continue
		}
		if sum += uint64(count.Value); sum > math.MaxUint32 {
			c.flaw = errSum(data[count.KeyStart:count.KeyEnd])
			break
		}
		key := *(*padded)(data[count.KeyStart:]) // a copy of a fixed size needs no call
		*(*padded)(terms[end:]) = key
		end += count.KeyEnd - count.KeyStart
		offsets = append(offsets, int32(end))
		weights = append(weights, count.Value)
	}
	c.terms = terms[:end]
	c.offsets = offsets
	c.weights = weights
	c.sum = sum
}

// AddMember implements [jsonscan.Map].
func (c *Cell) AddMember(key jsonscan.Value, value []byte) {
	if !c.takesMore() {
		return
	}
	terms := key.AppendText(c.terms)
	term := terms[len(c.terms):]
	switch weight, err := parse(value); {
	case err != nil:
		c.flaw = fmt.Errorf("the term %.80q has the weight %s, which %w", term, show(value), err)
	case weight == 0 || len(term) == 0:
	case c.sum+uint64(weight) > math.MaxUint32:
		c.flaw = errSum(term)
	default:
		c.terms = terms
		c.offsets = append(c.offsets, int32(len(terms)))
		c.weights = append(c.weights, weight)
		c.sum += uint64(weight)
	}
}

func errSum(term []byte) error {
	return fmt.Errorf("the term %.80q brings the sum of the weights past the limit of 4294967295; quantize with a smaller factor", term)
}

const space = " \t\r\n"

// AddOther implements [jsonscan.Map]. An array without elements is taken for an object
// without members, as some languages write those alike.
func (c *Cell) AddOther(value []byte) {
	isEmpty := string(value) == "null" || value[0] == '[' && string(bytes.Trim(value[1:], space)) == "]"
	if !isEmpty && c.flaw == nil {
		c.flaw = fmt.Errorf(`the field of --weights must map terms to weights, as in {"harbour":212}, but holds %.40q`, value)
	}
}

// addText adds a text that should be a JSON object, or empty.
func (c *Cell) addText(text []byte) {
	if text = bytes.Trim(text, space); len(text) == 0 {
		return
	}
	c.scanner.Map = c
	if length, err := c.scanner.ScanMap(text); err != nil || length < len(text) {
		c.AddOther(text)
	}
}
