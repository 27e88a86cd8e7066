// Package paged moves the bytes of a blob in and out, and knows nothing of what
// they mean.
//
// A File is a blob wherever it lies: mapped, in memory, or far away behind a Cache.
// A format cuts its File into named Sections, and reads each through a Window,
// which buffers, reads ahead and checks the pages that it touches. Every read is a
// range read that can fail, so a file that is cut short or closed is an error in one
// place. An Output is the way back: it buffers a blob being written, and cuts it
// into pages.
//
// A far File has an origin, which joins and bounds the reads in flight. Each View of it is a
// visit, which reads under one context, ahead in a long pass, and in rounds for a search.
package paged
