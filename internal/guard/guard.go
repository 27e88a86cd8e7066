// Package guard turns a panic in the user's code into an error. The library calls
// that code on goroutines of its own, where the user could not recover it.
package guard

import (
	"fmt"
	"runtime/debug"
)

// Call returns the error of work, or one that says what was going on when it panicked.
func Call(doing string, work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = Error(doing, cause)
		}
	}()
	return work()
}

// Error describes a panic that was just recovered.
func Error(doing string, cause any) error {
	return fmt.Errorf("panic while %s: %v\n%s", doing, cause, debug.Stack())
}
