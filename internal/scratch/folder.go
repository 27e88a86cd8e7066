package scratch

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/tempfile"
)

// Folder says where scratch files go.
type Folder struct {
	// Path is the folder. If empty, it is the system's temporary folder, or
	// /var/tmp when that one is in RAM, where spilling would save nothing.
	Path string
	// Keep leaves the files behind, for debugging.
	Keep bool
	// Logger, if set, is warned when the only default folder is in RAM.
	Logger *slog.Logger
}

// Check reports a folder that was named and is not there.
func (d Folder) Check() error {
	if d.Path == "" {
		return nil
	}
	info, err := os.Stat(d.Path)
	if err != nil {
		return fmt.Errorf("scratch folder: %w", err)
	}
	if !info.IsDir() {
		return fmt.Errorf("scratch folder: %s is not a folder", d.Path)
	}
	return nil
}

// Create makes a plain scratch file. Unless it is kept, the caller removes it after closing it.
func (d Folder) Create() (*fault.File, error) {
	dir := d.resolve()
	if d.Keep {
		path := filepath.Join(dir, fmt.Sprintf("ftsblob-%016x.scratch", rand.Uint64()))
		return fault.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	}
	tempfile.Sweep(dir)
	f, err := tempfile.Create(dir, "scratch", 0o600)
	if err == nil {
		os.Remove(f.Name()) // where an open file can lose its name, not even a kill leaves it
	}
	return f, err
}

func (d Folder) resolve() string {
	if d.Path != "" {
		return d.Path
	}
	const onDisk = "/var/tmp"
	dir := os.TempDir()
	switch {
	case !inRAM(dir):
	case writable(onDisk) && !inRAM(onDisk):
		return onDisk
	case d.Logger != nil:
		d.Logger.Warn("the scratch folder is in RAM, so spilling saves no memory; name one on disk", "folder", dir)
	}
	return dir
}
