package parquetscan

import (
	"errors"
	"fmt"
	"io/fs"
)

// unsupported is what a valid file does that this package cannot read.
type unsupported string

func (u unsupported) Error() string {
	return "the Parquet file " + string(u) + ", which is not supported; write its rows to a new file, as with pyarrow or DuckDB"
}

// isDamage reports whether err is the fault of the file's bytes.
func isDamage(err error) bool {
	_, isUnsupported := errors.AsType[unsupported](err)
	_, isOfDisk := errors.AsType[*fs.PathError](err)
	return !isUnsupported && !isOfDisk
}

// damaged does not wrap its cause, which may be an io.EOF that must not pass for
// the end of the rows.
func damaged(cause error) error { return errors.New("the Parquet file is damaged: " + cause.Error()) }

// catchDamage turns into an error the panics that damaged bytes cause in the library.
func catchDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}
