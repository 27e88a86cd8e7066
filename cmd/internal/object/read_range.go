package object

import (
	"context"
	"errors"
)

// ReadRange returns up to length bytes from offset on of whichever version of a URL is there,
// in one request. A negative offset asks for so many of the last bytes.
func ReadRange(ctx context.Context, url string, offset, length int64) ([]byte, Info, error) {
	want := span{start: offset, end: offset + length}
	if offset < 0 {
		want = span{last: -offset}
	}
	info, data, err := fetch(ctx, url, want)
	if errors.Is(err, errNoRanges) && offset > 0 { // or else the object has shrunk
		if now, statErr := Stat(ctx, url); statErr == nil && now.Size <= offset {
			return nil, now, nil
		}
	}
	return data, info, named("read", url, err)
}
