package plan

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"golang.org/x/sync/errgroup"

	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// This file has small steps on files, which may be local or far.

// glanceBytes is the memory for opening a far blob to look up one thing.
const glanceBytes = 4 << 20

// pin finds the version that a file has now.
func pin(ctx context.Context, name string) (object.File, error) {
	info, err := object.Stat(ctx, name)
	return object.File{Name: name, Info: info}, err
}

// allExist reports whether each of the files is there.
func allExist(ctx context.Context, names ...string) (bool, error) {
	for _, name := range names {
		if _, err := object.Stat(ctx, name); errors.Is(err, fs.ErrNotExist) {
			return false, nil
		} else if err != nil {
			return false, err
		}
	}
	return true, nil
}

func readJSON(ctx context.Context, name string, value any) error {
	text, _, err := object.ReadAll(ctx, name)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, value); err != nil {
		return fmt.Errorf("%s is damaged; remove it, and run the plan again: %w", name, err)
	}
	return nil
}

func writeJSON(ctx context.Context, name string, value any) error {
	return object.Write(ctx, name, object.WriteOptions{}, func(w io.Writer) error { return json.NewEncoder(w).Encode(value) })
}

// fingerprintBytes cover the checksum that a blob and a manifest both end in.
const fingerprintBytes = 256

// fingerprint tells one blob or manifest from another. It is "" for one that is not there.
func fingerprint(ctx context.Context, name string) (string, error) {
	file, tail, err := object.ReadTail(ctx, name, fingerprintBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	return fmt.Sprintf("%d-%s", file.Size, digestOf(tail)), nil
}

// fingerprintOf is fingerprint for the bytes of a file, which are nil if it is not there.
func fingerprintOf(data []byte) string {
	if data == nil {
		return ""
	}
	return fmt.Sprintf("%d-%s", len(data), digestOf(data[max(len(data)-fingerprintBytes, 0):]))
}

// forEach calls do with 0 to count-1, several at a time, since each mostly waits for storage.
func forEach(ctx context.Context, count int, do func(ctx context.Context, i int) error) error {
	const atOnce = 32
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i := 0; i < count && groupCtx.Err() == nil; i++ {
		group.Go(func() error { return do(groupCtx, i) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func removeAll(ctx context.Context, folder string, names []string) error {
	return forEach(ctx, len(names), func(ctx context.Context, i int) error { return object.Remove(ctx, object.Join(folder, names[i])) })
}
