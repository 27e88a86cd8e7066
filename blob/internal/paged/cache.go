package paged

import (
	"bytes"
	"math"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

// cacheBlockBytes is a whole number of pages.
const cacheBlockBytes = 4 * PageBytes

// Cache keeps the blocks that were used last, of any number of blobs that are
// slow to reach. It is safe for concurrent use. Each File has blocks of its own in it.
type Cache struct {
	capacity int64 // in blocks

	mu      sync.Mutex
	blocks  *simplelru.LRU[blockKey, []byte]
	readers uint64
	stats   CacheStats
}

// CacheStats is blob.CacheStats, where its fields are documented.
type CacheStats struct {
	Hits, Misses int64
	FetchedBytes int64
	Bytes        int64
}

type blockKey struct {
	reader uint64
	number int64
}

// NewCache returns a cache of at most the given size, but of at least one block.
func NewCache(bytes int64) *Cache {
	c := &Cache{capacity: min(max(bytes/cacheBlockBytes, 1), math.MaxInt32)}
	evicted := func(_ blockKey, block []byte) { c.stats.Bytes -= int64(len(block)) }
	c.blocks, _ = simplelru.NewLRU(int(c.capacity), evicted) // fails only for a size below 1
	return c
}

// Stats returns the counts so far.
func (c *Cache) Stats() CacheStats {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.stats
}

func (c *Cache) newReader() uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.readers++
	return c.readers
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

// nextHeld returns the first block from key on and before limit that is there.
func (c *Cache) nextHeld(key blockKey, limit int64) (number int64, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for ; key.number < limit; key.number++ {
		if c.blocks.Contains(key) {
			return key.number, true
		}
	}
	return 0, false
}

// put takes what one read fetched. Each block is copied, so that none keeps the
// others alive, and the first goes in last, since it is the one in demand.
func (c *Cache) put(first blockKey, data []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stats.Misses++
	c.stats.FetchedBytes += int64(len(data))
	for i := min(blocksIn(int64(len(data))), c.capacity) - 1; i >= 0; i-- {
		key := blockKey{first.reader, first.number + i}
		block := data[i*cacheBlockBytes:]
		block = bytes.Clone(block[:min(len(block), cacheBlockBytes)])
		c.blocks.Remove(key)
		c.blocks.Add(key, block)
		c.stats.Bytes += int64(len(block))
	}
}

func blocksIn(bytes int64) int64 { return (bytes + cacheBlockBytes - 1) / cacheBlockBytes }
