package input

import (
	"errors"
	"fmt"
	"io"
)

// checkColumns spares the user a long build that ends in a mistyped column.
func (r *Reader) checkColumns(paths []string, p *plan) error {
	if r.options.CheckColumns == nil {
		return nil
	}
	missing := r.options.CheckColumns(r.schema.columns)
	switch {
	case missing == nil, r.pathIDs, r.schema.asked, r.oneInput && !r.mayGainColumn():
		return missing
	case p.canBeReadTwice():
		return r.scout(paths)
	}
	r.options.Warn(fmt.Sprintf("%v so far; unless a later record has it, this run will fail at its end", missing))
	return nil
}

// mayGainColumn reports whether the rest of the current input can bring the missing columns.
func (r *Reader) mayGainColumn() bool {
	return r.schema.mayGrow || r.options.CheckColumns(r.schema.possibleColumns()) == nil
}

// scout looks for the missing columns with a reader of its own, which is many times
// faster than indexing. It passes over the inputs whose start shows all their fields.
func (r *Reader) scout(paths []string) error {
	o := r.options
	o.Warn = func(string) {}
	o.CheckColumns = nil
	ahead, err := Open(r.ctx, paths, o)
	if err != nil {
		return err
	}
	defer ahead.Close()
	ahead.options.CheckColumns = r.options.CheckColumns
	for {
		missing := r.options.CheckColumns(ahead.Columns())
		switch {
		case missing == nil:
			return nil
		case r.ctx.Err() != nil:
			return r.ctx.Err()
		case errors.Is(err, io.EOF):
			return missing
		case err != nil:
			return fmt.Errorf("%w, as far as the input can be read: %w", missing, err)
		}
		err = ahead.seekColumn()
	}
}

// seekColumn reads on until there is another column, or another input.
func (r *Reader) seekColumn() error {
	if !r.mayGainColumn() {
		return r.handle(io.EOF)
	}
	for known := len(r.Columns()); len(r.Columns()) == known; {
		if _, err := r.Next(); err != nil {
			return err
		}
	}
	return nil
}
