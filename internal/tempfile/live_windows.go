package tempfile

import (
	"os"

	"github.com/ftsblob/ftsblob/internal/fault"
)

// Windows refuses to remove a file that package os has open, so being open is
// the mark of life.

func markLive(*os.File) {}

func removeIfDead(dir fault.Names, name string) { _ = dir.Remove(name) }
