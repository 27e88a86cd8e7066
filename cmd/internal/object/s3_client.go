package object

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials/processcreds"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	"github.com/aws/smithy-go/logging"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/ftsblob/ftsblob/cmd/internal/object/internal/retry"
)

const (
	// firstRegion is asked if the settings name none. It tells where a bucket is.
	firstRegion = "us-east-1"
	// styleVariable, if "virtual", puts the bucket into the host name of a custom endpoint.
	styleVariable = "AWS_S3_ADDRESSING_STYLE"
)

// s3Client is the SDK's client, and what we have learned through it.
type s3Client struct {
	api      *s3.Client
	region   string
	attempts int
	// unsigned is why there are no credentials, or nil. A public bucket needs none.
	unsigned error
	regions  sync.Map // by bucket, where it is not region
}

// loaded is the client of the settings that were used last.
var loaded struct {
	sync.Mutex
	settings []string
	client   *s3Client
}

// currentClient loads the settings once, or again if the environment has changed them.
func currentClient(ctx context.Context) (*s3Client, error) {
	settings := slices.DeleteFunc(os.Environ(), func(variable string) bool { return !strings.HasPrefix(variable, "AWS_") })
	loaded.Lock()
	defer loaded.Unlock()
	if loaded.client == nil || !slices.Equal(settings, loaded.settings) {
		client, err := newS3Client(ctx)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		loaded.settings, loaded.client = settings, client
	}
	return loaded.client, nil
}

func newS3Client(ctx context.Context) (*s3Client, error) {
	settings, err := config.LoadDefaultConfig(ctx,
		config.WithHTTPClient(awshttp.NewBuildableClient().WithTransportOptions(tuneTransport)),
		config.WithLogger(logging.Nop{}),
		config.WithDefaultRegion(firstRegion))
	if err != nil {
		return nil, errors.New("the AWS settings: " + ShowAll(err.Error()))
	}
	c := &s3Client{region: settings.Region, attempts: cmp.Or(settings.RetryMaxAttempts, retry.Attempts)}
	if cache, ok := settings.Credentials.(*aws.CredentialsCache); ok {
		settings.Credentials = credentials{cache}
	}
	if _, c.unsigned = settings.Credentials.Retrieve(ctx); c.unsigned != nil {
		settings.Credentials = aws.AnonymousCredentials{}
	}
	c.api = s3.NewFromConfig(settings, func(o *s3.Options) {
		o.HTTPClient = retry.Watched{Client: o.HTTPClient}
		o.UsePathStyle = o.BaseEndpoint != nil && os.Getenv(styleVariable) != "virtual"
		// We retry, since the SDK would resume no body, and would give up once its quota is spent.
		o.RetryMaxAttempts = 1
		// Not every server has the SDK's checksums. An upload carries Content-MD5 instead.
		o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	})
	return c, nil
}

// credentials rewords the errors of their source. Its own answers, such as a 404, must not pass for those of S3.
type credentials struct{ *aws.CredentialsCache }

type credentialsError string

func (e credentialsError) Error() string { return string(e) }

func (c credentials) Retrieve(ctx context.Context) (aws.Credentials, error) {
	keys, err := c.CredentialsCache.Retrieve(ctx)
	if err == nil {
		return keys, nil
	}
	if _, ok := errors.AsType[*processcreds.ProviderError](err); ok { // its words may quote the keys
		return keys, credentialsError("the profile's credential_process gave no credentials")
	}
	if strings.Contains(err.Error(), "no EC2 IMDS role found") { // the last place that the SDK tries
		return keys, credentialsError("no AWS credentials were found; set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	return keys, credentialsError("the AWS credentials: " + ShowAll(err.Error()))
}

// s3Call is one call of the SDK, which must be given the option.
type s3Call func(api *s3.Client, option func(*s3.Options)) error

// try makes one attempt, and a second if the first tells that the bucket is in another region.
func (c *s3Client) try(bucket string, call s3Call) error {
	region := c.region
	if known, ok := c.regions.Load(bucket); ok {
		region = known.(string)
	}
	inRegion := func(o *s3.Options) { o.Region = region }
	err := call(c.api, inRegion)
	if right := regionIn(err); right != "" && right != region {
		region = right
		c.regions.Store(bucket, region)
		err = call(c.api, inRegion)
	}
	return c.explain(err)
}

// responseIn returns the answer that an error of the SDK is about, or nil.
func responseIn(err error) *http.Response {
	answered, ok := errors.AsType[*smithyhttp.ResponseError](err)
	if !ok || answered.Response == nil || answered.Response.Response == nil || answered.Response.StatusCode == 0 {
		return nil
	}
	return answered.Response.Response
}

// regionIn returns the region that a refusal names as the bucket's, or "".
func regionIn(err error) string {
	response := responseIn(err)
	if response == nil {
		return ""
	}
	_, expected, _ := strings.Cut(err.Error(), "is wrong; expecting ")
	return cmp.Or(response.Header.Get("X-Amz-Bucket-Region"), strings.Trim(expected, `'".`))
}

// explain puts an error of the SDK into few words, and marks it if it is passing.
func (c *s3Client) explain(err error) error {
	if err == nil {
		return nil
	}
	if unsent, ok := errors.AsType[*smithyhttp.RequestSendError](err); ok {
		return unanswered(unsent.Err)
	}
	if unrenewed, ok := errors.AsType[credentialsError](err); ok { // their source has worked before
		return retry.Passing{Err: unrenewed}
	}
	response := responseIn(err)
	if response == nil {
		return errors.New(ShowAll(err.Error()))
	}
	r := refusal{status: response.StatusCode}
	if told, ok := errors.AsType[smithy.APIError](err); ok {
		r.code, r.message = told.ErrorCode(), told.ErrorMessage()
	} else if r.status < http.StatusMultipleChoices {
		return retry.Passing{Err: errors.New("the answer broke off, or is not that of an S3 server")}
	}
	if words := http.StatusText(r.status); r.message == words || r.message == "UnknownError" { // the SDK made them up
		r.code, r.message = "", ""
	}
	switch {
	case c.unsigned != nil && errors.Is(r, fs.ErrPermission):
		return fmt.Errorf("%w; %w", r, c.unsigned)
	case r.code == "RequestTimeTooSkewed" || r.code == "ExpiredToken": // the SDK sets its clock, or renews the token
		return retry.Passing{Err: r}
	}
	return r.judged(response.Header)
}

// mayHaveGoneThrough reports whether a request may have had its effect, for all that it failed.
func mayHaveGoneThrough(err error) bool {
	if response := responseIn(err); response != nil {
		return response.StatusCode < http.StatusMultipleChoices || response.StatusCode >= http.StatusInternalServerError
	}
	network, ok := errors.AsType[*net.OpError](err)
	return err != nil && (!ok || network.Op != "dial")
}
