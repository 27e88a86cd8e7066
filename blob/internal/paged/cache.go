package paged

import (
	"bytes"
	"math"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/ftsblob/ftsblob/internal/workers"
)

const (
	minCacheBytes = 4 * PageBytes
	// maxCacheReads bounds the reads in flight for all the blobs of a cache.
	maxCacheReads = 512
)

// Cache keeps the blocks that were used last, of any number of blobs that are
// slow to reach. It is safe for concurrent use.
type Cache struct {
	capacity int64
	reads    *workers.Limit
	open     atomic.Int64 // blobs

	mu     sync.Mutex
	blocks *simplelru.LRU[blockKey, []byte]
	stats  CacheStats
}

// CacheStats is blob.CacheStats, where its fields are documented.
type CacheStats struct {
	Hits, Misses int64
	FetchedBytes int64
	Bytes        int64
}

// blobKey is the same only for the same bytes.
type blobKey [16]byte

// blockKey names a page that a search fetched, or a chunk that a long pass did.
type blockKey struct {
	blob blobKey
	// The start is a multiple of the size. The blob's last block may fall short of that.
	start, size int64
}

// NewCache returns a cache of at most the given size, but of at least a few pages.
func NewCache(bytes int64) *Cache {
	c := &Cache{capacity: max(bytes, minCacheBytes), reads: workers.New(maxCacheReads)}
	evicted := func(_ blockKey, block []byte) { c.stats.Bytes -= int64(len(block)) }
	c.blocks, _ = simplelru.NewLRU(math.MaxInt, evicted) // fails only for a size below 1
	return c
}

// Stats returns the counts so far.
func (c *Cache) Stats() CacheStats {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.stats
}

// get returns a block, which never changes, or nil.
func (c *Cache) get(key blockKey) []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	block, ok := c.blocks.Get(key)
	if ok {
		c.stats.Hits++
	}
	return block
}

// keep reports whether a block is there, and makes it the last to be pushed out.
func (c *Cache) keep(key blockKey) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, ok := c.blocks.Get(key)
	return ok
}

// put takes what one read fetched from the start of a block on. The first block goes in
// last, since it is the one in demand.
func (c *Cache) put(first blockKey, data []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	size := int64(len(data))
	for at := roundUp(min(size, c.capacity), first.size) - first.size; at >= 0; at -= first.size {
		block := data[at:min(at+first.size, size)]
		if cap(data)-len(block) >= min(len(block)/8, PageBytes) {
			block = bytes.Clone(block) // so that it keeps little else alive
		}
		key := blockKey{first.blob, first.start + at, first.size}
		c.blocks.Remove(key)
		c.blocks.Add(key, block)
		c.stats.Bytes += int64(len(block))
		for c.stats.Bytes > c.capacity {
			c.blocks.RemoveOldest()
		}
	}
}

func (c *Cache) countRead(bytes int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stats.Misses++
	c.stats.FetchedBytes += int64(bytes)
}

// forget drops all the blocks of a blob.
func (c *Cache) forget(blob blobKey) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, key := range c.blocks.Keys() {
		if key.blob == blob {
			c.blocks.Remove(key)
		}
	}
}

func roundDown(n, unit int64) int64 { return n - n%unit }

func roundUp(n, unit int64) int64 { return roundDown(n+unit-1, unit) }
