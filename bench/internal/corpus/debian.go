package corpus

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// withPackageFile downloads and unpacks a Debian package, and hands use the file in it at path.
func withPackageFile(name, path string, use func(*os.File) error) error {
	dir, err := os.MkdirTemp("", "corpus-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	if err := runIn(dir, "apt-get", "download", "-qq", name); err != nil {
		return fmt.Errorf("download %s (has apt-get update been run?): %w", name, err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	if len(entries) != 1 {
		return fmt.Errorf("download %s: got %d files, want one", name, len(entries))
	}
	if err := runIn(dir, "dpkg", "-x", entries[0].Name(), "."); err != nil {
		return fmt.Errorf("unpack %s: %w", name, err)
	}
	file, err := os.Open(filepath.Join(dir, path))
	if err != nil {
		return err
	}
	defer file.Close()
	return use(file)
}

func runIn(dir, program string, args ...string) error {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}
