package object

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/ftsblob/ftsblob/internal/scratch"
)

// upload is the writer that Write gives to fill. It cuts the bytes into parts, and sends
// each while the next are being filled. If there is only one, that is one PUT.
type upload struct {
	name string
	s3Upload

	// ctx also ends when a part fails, with that as its cause.
	ctx  context.Context
	fail context.CancelCauseFunc

	parts   [partsAtOnce]part
	filling *part
	idle    chan *part
	sending sync.WaitGroup
	// tags has a place for the ETag of each part that was handed over, and sentBytes is their size.
	tags      []*string
	sentBytes int64
}

func newUpload(name string, target s3Object, o WriteOptions) *upload {
	u := &upload{name: name, s3Upload: s3Upload{s3Object: target, conditions: o, mark: rand.Text()}}
	u.idle = make(chan *part, partsAtOnce)
	for i := range u.parts {
		u.parts[i] = part{memory: int(max(o.Memory/partsAtOnce, leastPartMemory)), scratch: scratch.Folder{Path: o.Scratch}}
		u.idle <- &u.parts[i]
	}
	u.filling = <-u.idle
	return u
}

func (u *upload) run(ctx context.Context, fill func(io.Writer) error) (err error) {
	u.ctx, u.fail = context.WithCancelCause(ctx)
	isDone := false
	defer func() { // also after a panic
		u.fail(nil)
		u.sending.Wait()
		for i := range u.parts {
			u.parts[i].free()
		}
		if isDone || u.id == "" {
			return
		}
		if abortErr := u.abort(ctx); abortErr != nil {
			// Not wrapped, since a caller would reduce a cancel to one word.
			err = errors.New(fmt.Sprint(err, "; the parts of the upload are left on the server, as it could not be aborted: ", abortErr))
		}
	}()
	if err := fill(u); err != nil {
		return err
	}
	err = u.finish()
	isDone = err == nil
	return named("write", u.name, err)
}

// failure returns what has ended the upload, or nil.
func (u *upload) failure() error {
	if failed, ok := errors.AsType[partFailure](context.Cause(u.ctx)); ok {
		return failed.error
	}
	return u.ctx.Err()
}

// partFailure tells our own cause from that of the caller's context.
type partFailure struct{ error }

func (u *upload) Write(data []byte) (n int, err error) {
	for n < len(data) && u.ctx.Err() == nil {
		// A full part waits for the next byte, so that the last one is never empty.
		if room := partBytes(len(u.tags), u.sentBytes) - u.filling.size; room > 0 {
			fits := int(min(room, int64(len(data)-n)))
			if err = u.filling.append(data[n : n+fits]); err == nil {
				n += fits
			}
		} else if err = u.send(); err == nil {
			u.filling = <-u.idle
		}
		if err != nil {
			u.fail(partFailure{err})
		}
	}
	return n, named("write", u.name, u.failure())
}

// send hands over the part that was being filled. It comes back through idle.
func (u *upload) send() error {
	if len(u.tags) == maxParts {
		return fmt.Errorf("it is too large for the %d parts of an upload", maxParts)
	}
	if u.id == "" {
		if err := u.begin(u.ctx); err != nil {
			return err
		}
	}
	p, tag := u.filling, new(string)
	u.tags = append(u.tags, tag)
	u.sentBytes += p.size
	number := len(u.tags)
	u.sending.Go(func() {
		var err error
		if *tag, err = u.putPart(u.ctx, number, p); err != nil {
			u.fail(partFailure{err})
		}
		p.reset()
		u.idle <- p
	})
	return nil
}

func (u *upload) finish() error {
	if err := u.failure(); err != nil {
		return err
	}
	if u.id == "" {
		return u.putWhole(u.ctx, u.filling)
	}
	err := u.send()
	u.sending.Wait()
	if err := cmp.Or(err, u.failure()); err != nil {
		return err
	}
	return u.complete(u.ctx, u.tags)
}
