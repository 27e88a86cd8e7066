// Package weights reads the field that maps terms to weights.
//
// A [Cell] gathers the terms of one record, from a JSON object or from the [Map] of a
// Parquet file. Either way a weight comes as it is spelled in JSON, and must be whole.
package weights

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/fts"
)

// Cell is the terms of one record that have a weight above zero. Reset it before use.
type Cell struct {
	terms    []byte
	offsets  []int32
	weights  []uint32
	sum      uint32
	document [2]int32
}

// largeBytes is the size from which a cell is measured beforehand, and not kept afterwards.
const largeBytes = 1 << 20

// Reset empties the cell.
func (c *Cell) Reset() {
	if cap(c.terms) > largeBytes {
		*c = Cell{}
	}
	c.terms = c.terms[:0]
	c.offsets = append(c.offsets[:0], 0)
	c.weights = c.weights[:0]
	c.sum = 0
}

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

// AddJSON adds the members of an object whose syntax has been checked. An array without
// elements is taken for an object without members, as some languages write those alike.
func (c *Cell) AddJSON(value []byte) error {
	switch {
	case string(value) == "null", value[0] == '[' && string(bytes.Trim(value[1:], " \t\r\n")) == "]":
		return nil
	case value[0] != '{':
		return errNoObject(value)
	case len(value) > largeBytes:
		c.reserve(len(value), bytes.Count(value, []byte(":")))
	}
	for members := jsonscan.MembersOf(value); ; {
		var err error
		if count, ok := members.NextCount(); ok {
			c.terms = append(c.terms, count.Key...)
			err = c.keep(count.Value)
		} else if key, weight, ok := members.Next(); ok {
			c.terms = key.AppendText(c.terms)
			err = c.weigh(weight)
		} else {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// AddText is AddJSON for a text that may be anything.
func (c *Cell) AddText(text []byte) error {
	text = bytes.Trim(text, " \t\r\n")
	if len(text) == 0 {
		return nil
	}
	var checker jsonscan.Scanner
	if length, err := checker.Scan(text); err != nil || length < len(text) {
		return errNoObject(text)
	}
	return c.AddJSON(text)
}

func errNoObject(value []byte) error {
	return fmt.Errorf(`the field of --weights must map terms to weights, as in {"harbour":212}, but holds %.40q`, value)
}

// reserve spares a large cell the copies of growing.
func (c *Cell) reserve(textBytes, terms int) {
	c.terms = slices.Grow(c.terms, textBytes)
	c.offsets = slices.Grow(c.offsets, terms)
	c.weights = slices.Grow(c.weights, terms)
}

// lastTerm returns the term that has just been appended, and has no weight yet.
func (c *Cell) lastTerm() []byte { return c.terms[c.offsets[len(c.offsets)-1]:] }

// weigh is keep for a weight that is still spelled.
func (c *Cell) weigh(spelled []byte) error {
	weight, err := parse(spelled)
	if err != nil {
		return fmt.Errorf("the term %.80q has the weight %s, which %w", c.lastTerm(), show(spelled), err)
	}
	return c.keep(weight)
}

// keep gives the last term a weight, or takes it back.
func (c *Cell) keep(weight uint32) error {
	switch term := c.lastTerm(); {
	case weight == 0 || len(term) == 0:
		c.terms = c.terms[:len(c.terms)-len(term)]
	case weight > math.MaxUint32-c.sum:
		return fmt.Errorf("the term %.80q brings the sum of the weights past the limit of 4294967295; quantize with a smaller factor", term)
	default:
		c.offsets = append(c.offsets, int32(len(c.terms)))
		c.weights = append(c.weights, weight)
		c.sum += weight
	}
	return nil
}
