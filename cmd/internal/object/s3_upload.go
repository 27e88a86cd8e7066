package object

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
)

// markKey is the metadata that tells which write made an object.
const markKey = "ftsblob-write"

// s3Upload makes the requests of one write.
type s3Upload struct {
	s3Object
	conditions WriteOptions
	// mark is random. If the answer to a write is lost, it tells whether the write went through.
	mark string
	// id is that of the multipart upload, once one has begun.
	id string
}

// lingering returns a context that ends a little after ctx. It is for the few requests
// that clean up, or whose outcome we must know in order to.
func lingering(ctx context.Context) (context.Context, context.CancelFunc) {
	const grace = 2 * time.Second
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return longer, func() {
		stop()
		cancel()
	}
}

// probe begins an upload and aborts it, which takes the same rights as a write.
func (u *s3Upload) probe(ctx context.Context) error {
	if err := u.begin(ctx); err != nil {
		return err
	}
	_ = u.abort(ctx) // it holds no bytes, and a write that succeeds needs no right to abort
	return ctx.Err()
}

func (u *s3Upload) begin(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	longer, cancel := lingering(ctx)
	defer cancel()
	request := &s3.CreateMultipartUploadInput{Bucket: &u.bucket, Key: &u.key, Metadata: map[string]string{markKey: u.mark}}
	err := u.do(ctx, func(api *s3.Client, option func(*s3.Options)) error {
		out, err := api.CreateMultipartUpload(longer, request, option)
		if err == nil {
			u.id = aws.ToString(out.UploadId)
		}
		return err
	})
	if err == nil && u.id == "" {
		return errors.New("the answer is not that of an S3 server")
	}
	return err
}

func (u *s3Upload) digestOf(p *part) (*string, error) {
	if strings.HasSuffix(u.bucket, "--x-s3") { // a directory bucket takes no MD5
		return nil, nil
	}
	digest, err := p.digest()
	return &digest, err
}

func (u *s3Upload) putPart(ctx context.Context, number int, p *part) (tag string, err error) {
	request := &s3.UploadPartInput{Bucket: &u.bucket, Key: &u.key, UploadId: &u.id, PartNumber: new(int32(number))}
	if request.ContentMD5, err = u.digestOf(p); err != nil {
		return "", err
	}
	err = u.do(ctx, func(api *s3.Client, option func(*s3.Options)) error {
		request.Body = p.reader()
		out, err := api.UploadPart(ctx, request, option)
		if err == nil {
			tag = aws.ToString(out.ETag)
		}
		return err
	})
	return tag, err
}

func (u *s3Upload) putWhole(ctx context.Context, p *part) (err error) {
	request := &s3.PutObjectInput{Bucket: &u.bucket, Key: &u.key, Metadata: map[string]string{markKey: u.mark}}
	request.IfNoneMatch, request.IfMatch = u.conditionHeaders()
	if request.ContentMD5, err = u.digestOf(p); err != nil {
		return err
	}
	return u.commit(ctx, func(ctx context.Context, api *s3.Client, option func(*s3.Options)) error {
		request.Body = p.reader()
		_, err := api.PutObject(ctx, request, option)
		return err
	})
}

func (u *s3Upload) complete(ctx context.Context, tags []*string) error {
	if want := u.conditions.IfVersion; want != "" { // some servers heed If-Match only on a PUT
		old, err := u.head(ctx)
		if err != nil {
			return err
		}
		if unquote(aws.ToString(old.ETag)) != unquote(want) {
			return ErrConflict
		}
	}
	list := &types.CompletedMultipartUpload{}
	for i, tag := range tags {
		list.Parts = append(list.Parts, types.CompletedPart{PartNumber: new(int32(i + 1)), ETag: tag})
	}
	request := &s3.CompleteMultipartUploadInput{Bucket: &u.bucket, Key: &u.key, UploadId: &u.id, MultipartUpload: list}
	request.IfNoneMatch, request.IfMatch = u.conditionHeaders()
	return u.commit(ctx, func(ctx context.Context, api *s3.Client, option func(*s3.Options)) error {
		_, err := api.CompleteMultipartUpload(ctx, request, option)
		return err
	})
}

func (u *s3Upload) conditionHeaders() (ifNoneMatch, ifMatch *string) {
	if u.conditions.IfAbsent {
		ifNoneMatch = new("*")
	}
	if u.conditions.IfVersion != "" {
		ifMatch = new(`"` + unquote(u.conditions.IfVersion) + `"`)
	}
	return ifNoneMatch, ifMatch
}

// commit makes the request by which the object appears. If an attempt goes through and
// its answer is lost, the next is refused for the very object that we wrote.
func (u *s3Upload) commit(ctx context.Context, call func(context.Context, *s3.Client, func(*s3.Options)) error) error {
	longer, cancel := lingering(ctx)
	defer cancel()
	inDoubt := false
	err := u.do(ctx, func(api *s3.Client, option func(*s3.Options)) error {
		err := call(longer, api, option)
		inDoubt = inDoubt || mayHaveGoneThrough(err)
		return err
	})
	if err != nil && inDoubt {
		found, checkErr := u.head(longer)
		if checkErr != nil { // not wrapped, since neither a cancel nor a conflict is sure
			return errors.New(fmt.Sprint(err, "; the object is either the old one or all of the new one, and the server does not tell which"))
		}
		if found.Metadata[markKey] == u.mark {
			return nil
		}
	}
	if errors.Is(err, ErrConflict) || u.conditions.IfVersion != "" && errors.Is(err, fs.ErrNotExist) {
		return ErrConflict
	}
	return err
}

// head describes the object that is there. It is all empty if there is none.
func (u *s3Upload) head(ctx context.Context) (found *s3.HeadObjectOutput, err error) {
	err = u.do(ctx, func(api *s3.Client, option func(*s3.Options)) (err error) {
		found, err = api.HeadObject(ctx, &s3.HeadObjectInput{Bucket: &u.bucket, Key: &u.key}, option)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return &s3.HeadObjectOutput{}, nil
	}
	return found, err
}

func (u *s3Upload) abort(ctx context.Context) error {
	longer, cancel := lingering(ctx)
	defer cancel()
	err := u.do(longer, func(api *s3.Client, option func(*s3.Options)) error {
		_, err := api.AbortMultipartUpload(longer, &s3.AbortMultipartUploadInput{Bucket: &u.bucket, Key: &u.key, UploadId: &u.id}, option)
		return err
	})
	if r, ok := errors.AsType[refusal](err); ok && r.code == "NoSuchUpload" {
		return nil
	} else if err != nil && longer.Err() != nil {
		return errors.New("the server did not answer in time")
	}
	return err
}
