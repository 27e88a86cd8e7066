//go:build !linux

package scratch

// Only Linux commonly keeps its temporary folder in RAM.

func inRAM(string) bool { return false }

func writable(string) bool { return false }
