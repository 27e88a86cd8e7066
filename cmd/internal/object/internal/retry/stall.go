package retry

import (
	"context"
	"errors"
	"io"
	"net/http"
	"time"
)

// ErrStalled ends a request during which no byte has moved for long.
var ErrStalled = errors.New("the server has stalled")

// Client is what net/http and the AWS SDK both have.
type Client interface {
	Do(*http.Request) (*http.Response, error)
}

// Watched is a client whose requests fail with ErrStalled where they would hang.
// A request may take any time while bytes move, or while nobody reads its answer.
type Watched struct{ Client Client }

func patienceFor(method string) time.Duration {
	switch method {
	case http.MethodPut: // what we have sent may still lie in the system's buffers
		return 2 * time.Minute
	case http.MethodPost: // a server may copy all the parts of an upload before it answers
		return 15 * time.Minute
	}
	return 30 * time.Second
}

// Do implements Client.
func (c Watched) Do(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	w := &watch{ctx: ctx, cancel: cancel, patience: sped(patienceFor(request.Method), &StallSpeedup)}
	w.timer = time.AfterFunc(w.patience, func() { cancel(ErrStalled) })
	request = request.WithContext(ctx)
	if request.Body != nil && request.Body != http.NoBody {
		request.Body = sentBody{request.Body, w}
	}
	response, err := c.Client.Do(request)
	w.timer.Stop()
	if err != nil {
		defer cancel(nil)
		return nil, w.explain(err)
	}
	response.Body = receivedBody{response.Body, w}
	return response, nil
}

// watch cancels one request when its timer runs out.
type watch struct {
	ctx      context.Context
	cancel   context.CancelCauseFunc
	timer    *time.Timer
	patience time.Duration
}

func (w *watch) explain(err error) error {
	if err != nil && !errors.Is(err, io.EOF) && errors.Is(context.Cause(w.ctx), ErrStalled) {
		return ErrStalled
	}
	return err
}

type sentBody struct {
	io.ReadCloser
	*watch
}

func (b sentBody) Read(p []byte) (int, error) {
	b.timer.Reset(b.patience)
	return b.ReadCloser.Read(p)
}

type receivedBody struct {
	io.ReadCloser
	*watch
}

func (b receivedBody) Read(p []byte) (int, error) {
	b.timer.Reset(b.patience)
	defer b.timer.Stop()
	n, err := b.ReadCloser.Read(p)
	return n, b.explain(err)
}

func (b receivedBody) Close() error {
	defer b.cancel(nil)
	return b.ReadCloser.Close()
}
