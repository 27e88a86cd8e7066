package export

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ftsblob/ftsblob/blob"
)

// DefaultShardBytes is the size of a shard unless Options say otherwise.
const DefaultShardBytes = 128 << 20

// Options configure Write. The zero value is a good default.
type Options struct {
	// Columns tells what an infino blob does not store, as in blob.OpenOptions.
	Columns     []blob.ColumnInfo
	Compression Compression
	// Level is that of the compression; zero for its default.
	Level int
	// ShardBytes is the size to aim at for each shard, after compression.
	ShardBytes int64
	// KeepBackup keeps an earlier export, in the folder that BackupSuffix names.
	KeepBackup bool
	// Progress, if set, is told now and then how many postings were written.
	Progress func(postings, total int64)
}

func (o Options) withDefaults() Options {
	o.Compression = cmp.Or(o.Compression, None)
	o.ShardBytes = cmp.Or(o.ShardBytes, DefaultShardBytes)
	if o.Progress == nil {
		o.Progress = func(_, _ int64) {}
	}
	return o
}

// Check reports a setting that cannot work.
func (o Options) Check() error {
	o = o.withDefaults()
	return cmp.Or(o.Compression.check(), o.Compression.checkLevel(o.Level))
}

// Result describes an export that was written.
type Result struct {
	*Manifest
	// Backup is the folder in which the earlier export was kept, if it was.
	Backup string
}

// Write exports the blob at blobPath to folder. It replaces an earlier export as
// a whole or not at all, and refuses a folder with anything else but the blob.
func Write(ctx context.Context, blobPath, folder string, o Options) (Result, error) {
	if err := o.Check(); err != nil {
		return Result{}, err
	}
	src, err := openSource(ctx, blobPath, o.Columns)
	if err != nil {
		return Result{}, err
	}
	defer src.Close()
	d, err := openDestination(folder, blobPath)
	if err != nil {
		return Result{}, err
	}
	defer d.close()
	var result Result
	var backup *destination
	if o.KeepBackup && d.old.hasManifest {
		result.Backup = resolve(folder) + BackupSuffix
		if backup, err = openDestination(result.Backup, blobPath); err != nil {
			return Result{}, fmt.Errorf("backup: %w", err)
		}
		defer backup.close()
	}

	if result.Manifest, err = stageExport(ctx, src, d, o.withDefaults()); err != nil {
		return Result{}, err
	}
	if backup != nil {
		if err := d.copyOldTo(backup); err != nil {
			return Result{}, fmt.Errorf("backup: %w", err)
		}
	}
	return result, d.commit()
}

func stageExport(ctx context.Context, src *source, d *destination, o Options) (*Manifest, error) {
	compressor, err := o.Compression.newCompressor(o.Level)
	if err != nil {
		return nil, err
	}
	shards := shardWriter{destination: d, compressor: compressor, extension: codecs[o.Compression].extension, target: o.ShardBytes}
	defer shards.close()
	m := newManifest(src.Reader, o.Compression)
	if err := src.writeRecords(ctx, m, shards.add, o.Progress); err != nil {
		return nil, err
	}
	if err := shards.endShard(); err != nil {
		return nil, err
	}
	m.Shards = append(m.Shards, shards.shards...)
	return m, cmp.Or(d.stageFile(manifestName, m.encode), ctx.Err())
}
