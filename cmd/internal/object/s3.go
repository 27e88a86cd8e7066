package object

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	awsmiddleware "github.com/aws/aws-sdk-go-v2/aws/middleware"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/ftsblob/ftsblob/cmd/internal/object/internal/retry"
)

// s3Object is a key in a bucket.
type s3Object struct {
	client      *s3Client
	bucket, key string
}

// splitS3 takes the key literally, as the AWS CLI does.
func splitS3(name string) (bucket, key string, err error) {
	_, rest := splitScheme(name)
	bucket, key, _ = strings.Cut(rest, "/")
	switch {
	case userBytes(rest) > 0:
		err = errors.New("an s3:// URL takes no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	case bucket == "" || strings.ContainsAny(bucket, ":?# "):
		err = errors.New("the form is s3://BUCKET/KEY, and AWS_ENDPOINT_URL names the server")
	}
	return bucket, key, err
}

// splitTarget is splitS3 for the URL of one object.
func splitTarget(name string) (bucket, key string, err error) {
	if !isS3(name) {
		return "", "", errReadOnly
	}
	bucket, key, err = splitS3(name)
	if err == nil && (key == "" || strings.HasSuffix(key, "/")) {
		err = errors.New("it names a folder, and not an object")
	}
	return bucket, key, err
}

func openTarget(ctx context.Context, name string) (o s3Object, err error) {
	if o.bucket, o.key, err = splitTarget(name); err == nil {
		o.client, err = currentClient(ctx)
	}
	return o, err
}

func (o s3Object) attempts() int { return o.client.attempts }

// do makes a call, and again after a passing fault.
func (o s3Object) do(ctx context.Context, call s3Call) error {
	return retry.Do(ctx, o.attempts(), func() error { return o.client.try(o.bucket, call) })
}

func (o s3Object) get(ctx context.Context, byteRange string) (*http.Response, error) {
	var out *s3.GetObjectOutput
	err := o.client.try(o.bucket, func(api *s3.Client, option func(*s3.Options)) (err error) {
		out, err = api.GetObject(ctx, &s3.GetObjectInput{Bucket: &o.bucket, Key: &o.key, Range: optional(byteRange)}, option)
		return err
	})
	if r, ok := errors.AsType[refusal](err); ok && r.code == "AccessDenied" {
		return nil, fmt.Errorf("%w; S3 says the same of a missing key, if the bucket may not be listed", err)
	} else if err != nil {
		return nil, err
	}
	response := *awsmiddleware.GetRawResponse(out.ResultMetadata).(*smithyhttp.Response).Response
	response.Body = out.Body
	return &response, nil
}

func (o s3Object) remove(ctx context.Context) error {
	err := o.do(ctx, func(api *s3.Client, option func(*s3.Options)) error {
		_, err := api.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &o.bucket, Key: &o.key}, option)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func listS3(ctx context.Context, name string, each func(Entry) bool) (err error) {
	var folder s3Object
	if folder.bucket, folder.key, err = splitS3(name); err != nil {
		return err
	}
	if folder.key != "" && !strings.HasSuffix(folder.key, "/") {
		folder.key += "/"
	}
	if folder.client, err = currentClient(ctx); err != nil {
		return err
	}
	for token := ""; ; {
		page, err := folder.listPage(ctx, token)
		if err != nil {
			return err
		}
		for _, listed := range page.Contents {
			entry, err := folder.entryOf(listed, page.EncodingType)
			isMarker := entry.Name == "" || strings.HasSuffix(entry.Name, "/") // some tools store one for each folder
			if err != nil || !isMarker && !each(entry) {
				return err
			}
		}
		if !aws.ToBool(page.IsTruncated) {
			return nil
		}
		next := aws.ToString(page.NextContinuationToken)
		if next == "" || next == token {
			return errors.New("the server cuts the listing short, and does not tell how to go on")
		}
		token = next
	}
}

func (o s3Object) listPage(ctx context.Context, token string) (page *s3.ListObjectsV2Output, err error) {
	request := &s3.ListObjectsV2Input{
		Bucket:            &o.bucket,
		Prefix:            &o.key,
		ContinuationToken: optional(token),
		EncodingType:      types.EncodingTypeUrl, // XML cannot hold every key
	}
	err = o.do(ctx, func(api *s3.Client, option func(*s3.Options)) (err error) {
		page, err = api.ListObjectsV2(ctx, request, option)
		return err
	})
	if err == nil && page.IsTruncated == nil && page.Name == nil { // any other page would pass for an empty folder
		err = errors.New("the answer is not the listing of an S3 server")
	}
	return page, err
}

func (o s3Object) entryOf(listed types.Object, encoding types.EncodingType) (_ Entry, err error) {
	key := aws.ToString(listed.Key)
	if encoding == types.EncodingTypeUrl {
		key, err = url.QueryUnescape(key)
	}
	below, isBelow := strings.CutPrefix(key, o.key)
	if err != nil || !isBelow {
		return Entry{}, fmt.Errorf("the server lists %q, which is no key of the folder", aws.ToString(listed.Key))
	}
	return Entry{below, Info{aws.ToInt64(listed.Size), unquote(aws.ToString(listed.ETag))}}, nil
}

// optional is how the SDK takes a string that may be left out.
func optional(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
