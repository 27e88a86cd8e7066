package tempfile

import "os"

// Windows refuses to remove a file that package os has open, so being open is
// the mark of life.

func markLive(*os.File) {}

func removeIfDead(path string) { os.Remove(path) }
