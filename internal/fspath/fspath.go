// Package fspath reads paths as the system does, where path/filepath goes by their
// spelling. To the system, "link/.." is the folder above the link's target, and not ".".
package fspath

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

const separator = string(filepath.Separator)

// goesUp reports whether cleaning path could change what it leads to. Windows itself
// goes by the spelling.
func goesUp(path string) bool {
	return runtime.GOOS != "windows" && slices.Contains(strings.Split(path, separator), "..")
}

// Join is filepath.Join, but keeps any "..".
func Join(dir, name string) string {
	switch {
	case dir == "":
		return name
	case !goesUp(dir) && !goesUp(name):
		return filepath.Join(dir, name)
	}
	return strings.TrimRight(dir, separator) + separator + name
}

// Dir is filepath.Dir, but keeps any "..".
func Dir(path string) string {
	dir, _ := filepath.Split(path)
	if !goesUp(dir) {
		return filepath.Dir(path)
	}
	return strings.TrimRight(dir, separator)
}

// Resolve returns the absolute path, with no link in it, of something that exists.
func Resolve(path string) (string, error) {
	if !goesUp(path) {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return "", err
		}
		return filepath.EvalSymlinks(absolute)
	}
	if filepath.IsAbs(path) {
		return filepath.EvalSymlinks(path)
	}
	working, err := os.Getwd() // which may have links in it too
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(Join(working, path))
}

// Follow returns where the links that path ends in lead, even if nothing is there.
// It stops at a descriptor, whose link only describes the open file.
func Follow(path string) (string, error) {
	const mostLinks = 255
	end := path
	for range mostLinks {
		if _, is := DescriptorAt(end); is {
			return end, nil
		}
		target, err := os.Readlink(end)
		switch {
		case err != nil: // no link; whoever opens it learns of any other cause
			return end, nil
		case filepath.IsAbs(target):
			end = target
		default:
			end = Join(Dir(end), target)
		}
	}
	return "", &fs.PathError{Op: "open", Path: path, Err: syscall.ELOOP}
}

// Descriptor is a file that a process has open.
type Descriptor struct {
	Number int
	// IsOurs is set if that process is this one.
	IsOurs bool
}

var descriptorFolder = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd$`)

// DescriptorAt reports whether path names a descriptor, as /dev/fd/3 does. Use
// Follow first for one such as /dev/stdout.
func DescriptorAt(path string) (Descriptor, bool) {
	number, err := strconv.Atoi(filepath.Base(path))
	if err != nil {
		return Descriptor{}, false
	}
	dir, _ := Resolve(Dir(path))
	match := descriptorFolder.FindStringSubmatch(dir)
	if match == nil {
		return Descriptor{}, false
	}
	process := match[1]
	self, _ := os.Readlink("/proc/self")
	return Descriptor{Number: number, IsOurs: process == "" || process == self}, true
}
