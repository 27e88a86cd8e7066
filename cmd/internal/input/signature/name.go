package signature

import (
	"path/filepath"
	"slices"
	"strings"
)

var zlib = packed("compressed with zlib", "pigz -dz, or hadoop fs -text")

// kindsByExtension are the formats with no signature, or one that text may start with.
var kindsByExtension = map[string]*Kind{
	".ciff":        ciff,
	".deflate":     zlib,
	".zz":          zlib,
	".br":          packed("compressed with Brotli", "brotli -d"),
	".snappy":      packed("compressed with Hadoop's Snappy", "hadoop fs -text"),
	".lz4":         packed("compressed with Hadoop's LZ4", "hadoop fs -text"),
	".lzo_deflate": packed("compressed with Hadoop's LZO", "hadoop fs -text"),
}

// OfFile is Of with the help of a file's name, which counts only if head is no text.
func OfFile(name string, head []byte) *Kind {
	if kind := Of(head); kind != nil {
		return kind
	}
	name = strings.ToLower(name)
	kind := kindsByExtension[filepath.Ext(name)]
	if strings.HasSuffix(name, ".ciff.gz") {
		kind = ciff
	}
	if kind == nil || !slices.ContainsFunc(head, IsControl) {
		return nil
	}
	return kind
}

// IsControl reports whether b is one of the control bytes that text lacks.
func IsControl(b byte) bool { return b < '\t' || '\r' < b && b < '\x1b' }
