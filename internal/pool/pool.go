// Package pool is the inside of a blob.Pool: the memory and the workers that builders
// and merges share.
package pool

import "github.com/ftsblob/ftsblob/internal/workers"

// Pool is safe for concurrent use. A nil Pool limits nothing.
type Pool struct {
	workers *workers.Limit
}

// Workers returns the limit on the members' heavy work.
func (p *Pool) Workers() *workers.Limit {
	if p == nil {
		return nil
	}
	return p.workers
}
