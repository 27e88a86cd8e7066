package weights

import (
	"errors"
	"fmt"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/parquetscan"
)

// Map reads the field of a Parquet file, row by row.
type Map struct {
	// Without weights, terms is a column whose values are each a JSON object.
	terms, weights *parquetscan.Column
}

// OpenMap starts reading the field at a path, which has the given leaves.
func OpenMap(file *parquetscan.File, path string, leaves []parquetscan.Leaf) (*Map, error) {
	const advice = "write it as a map of strings to integers, as with pyarrow's type map_(string(), int32())"
	if len(leaves) == 2 && !leaves[0].IsKeyOf(leaves[1], path) {
		leaves = []parquetscan.Leaf{leaves[1], leaves[0]} // a struct may have its value first
	}
	isPairs := len(leaves) == 2 && leaves[0].IsKeyOf(leaves[1], path)
	switch {
	case len(leaves) == 1 && leaves[0].Path == path:
		objects, err := file.Column(leaves[0])
		return &Map{terms: objects}, err
	case !isPairs && !leaves[0].IsRepeated():
		return nil, fmt.Errorf("the column %q of --weights is a struct, which is what pyarrow and pandas make of dicts; %s", path, advice)
	case !isPairs:
		return nil, fmt.Errorf("the column %q of --weights does not map each term to one number; %s", path, advice)
	case !leaves[1].IsNumber():
		return nil, fmt.Errorf("the values of the column %q of --weights are not numbers, or are floats of 16 bits; %s", path, advice)
	}
	terms, termsErr := file.Column(leaves[0])
	weights, weightsErr := file.Column(leaves[1])
	return &Map{terms, weights}, errors.Join(termsErr, weightsErr)
}

// ReadRow adds the next row to a cell, and returns the size of its text. It passes over
// what is beyond so many bytes.
func (m *Map) ReadRow(c *Cell, mostBytes int) (textBytes int, err error) {
	for more := true; more; {
		var term, weight parquetscan.Value
		if term, weight, more, err = m.next(); err != nil {
			return 0, err
		}
		textBytes = min(textBytes+len(term.Text)+len(weight.Text), mostBytes+1)
		switch {
		case textBytes > mostBytes:
		case m.weights == nil:
			c.addText(term.Text)
		case weight.Defined:
			c.AddMember(jsonscan.Value{Kind: jsonscan.String, Raw: term.Text}, weight.Text)
		}
	}
	return textBytes, nil
}

var errUneven = errors.New("the Parquet file is damaged: a map does not have as many keys as values")

func (m *Map) next() (term, weight parquetscan.Value, more bool, err error) {
	term, more, err = m.terms.Next()
	if err != nil || m.weights == nil {
		return term, weight, more, err
	}
	weight, moreWeights, err := m.weights.Next()
	if err == nil && more != moreWeights {
		err = errUneven
	}
	return term, weight, more, err
}
