package blob

import (
	"fmt"
	"strings"

	"github.com/ftsblob/ftsblob/blob/internal/compact"
	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/infino"
)

// Format is a layout of bytes.
type Format uint8

const (
	// Compact is this library's own format, and the default.
	Compact Format = iota
	// Infino is the format of the infino engine. It stores no column names,
	// analyzers or ids.
	Infino
)

// codecs is the one place where this package knows which formats there are.
var codecs = [...]format.Codec{
	Compact: compact.Codec{},
	Infino:  infino.Codec{},
}

func (f Format) known() bool { return int(f) < len(codecs) }

func (f Format) codec() format.Codec { return codecs[f] }

func (f Format) traits() format.Traits { return codecs[f].Traits() }

// findFormat returns the format whose traits match.
func findFormat(match func(format.Traits) bool) (f Format, found bool) {
	for f := range Format(len(codecs)) {
		if match(f.traits()) {
			return f, true
		}
	}
	return 0, false
}

func (f Format) String() string {
	if !f.known() {
		return fmt.Sprintf("Format(%d)", uint8(f))
	}
	return f.traits().Name
}

// MarshalText implements encoding.TextMarshaler.
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (f *Format) UnmarshalText(name []byte) error {
	named, found := findFormat(func(t format.Traits) bool { return t.Name == string(name) })
	if !found {
		var names []string
		for _, codec := range codecs {
			names = append(names, codec.Traits().Name)
		}
		return fmt.Errorf("unknown format %q: use %s", name, strings.Join(names, " or "))
	}
	*f = named
	return nil
}
