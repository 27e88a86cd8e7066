package export

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/internal/tempfile"
)

// stagingName is the folder inside an export in which the next one is written.
const stagingName = ".staging" + tempfile.Suffix

var signaturePattern = regexp.MustCompile(`^\s*\{\s*"export"\s*:\s*"` + signature + `"`)

// Is reports whether folder holds an export, even a damaged or incomplete one.
func Is(folder string) bool {
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return false
	}
	entries, _ := os.ReadDir(folder) // whoever reads the folder next reports the error
	return hasSignature(folder) || slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return isShard(e) || e.Name() == stagingName })
}

// Owns reports whether path is a file of the export in folder.
func Owns(folder, path string) bool {
	name := filepath.Base(resolve(path))
	return (name == manifestName || shardPattern.MatchString(name)) && sameFile(path, filepath.Join(folder, name))
}

func hasSignature(folder string) bool {
	f, _, err := openRegular(filepath.Join(folder, manifestName))
	if err != nil {
		return false
	}
	defer f.Close()
	const headBytes = 256 // room for the first field, however it is indented
	head, _ := io.ReadAll(io.NewSectionReader(f, 0, headBytes))
	return signaturePattern.Match(head)
}

func isShard(e fs.DirEntry) bool { return !e.IsDir() && shardPattern.MatchString(e.Name()) }

func isTemporary(e fs.DirEntry) bool {
	return strings.HasPrefix(e.Name(), ".") && strings.HasSuffix(e.Name(), tempfile.Suffix)
}

// earlier is what a folder holds of the exports that were written to it.
type earlier struct {
	hasManifest bool
	shards      []string
	temporaries []string
}

// survey refuses a folder with anything but an export and the way to the blob.
func survey(folder, blobPath string) (found earlier, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return found, err
	}
	for _, e := range entries {
		ours := true
		switch {
		case isShard(e):
			found.shards = append(found.shards, e.Name())
		case isTemporary(e):
			found.temporaries = append(found.temporaries, e.Name())
		case e.Name() == manifestName && !e.IsDir() && (slices.ContainsFunc(entries, isShard) || hasSignature(folder)):
			found.hasManifest = true
		default:
			ours = false
		}
		path := filepath.Join(folder, e.Name())
		switch holdsBlob := leadsTo(path, blobPath); {
		case ours && holdsBlob:
			return found, fmt.Errorf("the blob is at %s, a name that an export needs for itself", path)
		case !ours && !holdsBlob:
			return found, fmt.Errorf("%s holds %q, which is no part of an export; name a new or empty folder", folder, e.Name())
		}
	}
	return found, nil
}

// leadsTo reports whether entry is the file at path, or a folder above it.
func leadsTo(entry, path string) bool {
	inside, err := filepath.Rel(resolve(entry), resolve(path))
	return err == nil && filepath.IsLocal(inside)
}

// resolve makes a path absolute and free of links, as far as it can.
func resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
