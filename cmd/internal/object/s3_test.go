package object

import (
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
)

// withProfile takes the keys out of the environment, and gives the default profile these settings.
func withProfile(t *testing.T, settings string) {
	path := filepath.Join(t.TempDir(), "config")
	require.NoError(t, os.WriteFile(path, []byte("[default]\n"+settings+"\n"), 0o600))
	t.Setenv("AWS_CONFIG_FILE", path)
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "")
}

func TestSettingsOfAProfile(t *testing.T) {
	server := objecttest.Start(t)
	t.Setenv("AWS_ENDPOINT_URL", "")
	t.Setenv("AWS_REGION", "")
	byName := strings.Replace(server.URL, "127.0.0.1", "localhost", 1) // the SDK takes any address for a sign of path style
	withProfile(t, "aws_access_key_id=mine\naws_secret_access_key=made-up\nmax_attempts=3\nretry_mode=adaptive\nendpoint_url="+byName)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		assert.Regexp(t, `Credential=mine/\d+/us-east-1/`, r.Header.Get("Authorization"))
		assert.Equal(t, "/bucket/a", r.URL.Path)
		objecttest.Refuse(w, http.StatusInternalServerError, "InternalError")
	})
	_, err := Stat(t.Context(), "s3://bucket/a")
	assert.ErrorContains(t, err, "tried 3 times")
	assert.Equal(t, 3, server.Requests())
}

func TestBucketInAnotherRegion(t *testing.T) {
	for _, refuse := range []func(http.ResponseWriter){
		func(w http.ResponseWriter) {
			w.Header().Set("X-Amz-Bucket-Region", "eu-north-1")
			objecttest.Refuse(w, http.StatusMovedPermanently, "PermanentRedirect")
		},
		func(w http.ResponseWriter) {
			w.WriteHeader(http.StatusBadRequest)
			_, _ = io.WriteString(w, "<Error><Code>AuthorizationHeaderMalformed</Code><Message>the region 'us-east-1' is wrong; expecting 'eu-north-1'</Message></Error>")
		},
	} {
		server := objecttest.Start(t)
		server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			if strings.Contains(r.Header.Get("Authorization"), "/eu-north-1/") {
				next.ServeHTTP(w, r)
			} else {
				refuse(w)
			}
		})
		require.NoError(t, put(t.Context(), "s3://bucket/a", WriteOptions{}, noise(10)))
		got, _, err := ReadAll(t.Context(), "s3://bucket/a")
		require.NoError(t, err)
		assert.Equal(t, noise(10), got)
		assert.Equal(t, 3, server.Requests(), "the region is learned once")
	}
}

// publicBucket lets anyone read.
func publicBucket(w http.ResponseWriter, r *http.Request, next http.Handler) {
	if r.Method != http.MethodGet && r.Header.Get("Authorization") == "" {
		objecttest.Refuse(w, http.StatusForbidden, "AccessDenied")
		return
	}
	next.ServeHTTP(w, r)
}

func TestWithoutCredentials(t *testing.T) {
	server := objecttest.Start(t)
	server.Intercept(publicBucket)
	server.Put("a", noise(10))
	withProfile(t, "")
	checkReads(t, "s3://bucket/a", noise(10))
	assert.ErrorContains(t, Probe(t.Context(), "s3://bucket/a"), "no AWS credentials were found")

	if runtime.GOOS != "windows" {
		withProfile(t, "credential_process=echo not JSON but a secret")
		err := Probe(t.Context(), "s3://bucket/a")
		require.ErrorContains(t, err, "credential_process")
		assert.NotContains(t, err.Error(), "secret")
	}
}

func TestCredentialsThatCannotBeRenewed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it takes a Unix shell")
	}
	objecttest.Start(t)
	t.Chdir(t.TempDir())
	const expired = `{"Version":1,"AccessKeyId":"made-up","SecretAccessKey":"made-up","Expiration":"2001-01-01T00:00:00Z"}`
	require.NoError(t, os.WriteFile("keys", []byte(expired), 0o600))
	withProfile(t, "credential_process=cat keys && echo a secret >keys")
	_, err := Stat(t.Context(), "s3://bucket/a")
	assert.EqualError(t, err, "open s3://bucket/a: the profile's credential_process gave no credentials (tried 10 times)")
}

func TestRefusalsOfS3(t *testing.T) {
	server := objecttest.Start(t)
	for name, want := range map[string]string{
		"s3://other/a":             "open s3://other/a: no such bucket",
		"s3://bucket/a/":           "names a folder",
		"s3:///a":                  "the form is",
		"s3://host:9000/bucket/a":  "the form is",
		"s3://me:sec/ret@bucket/a": "open s3://bucket/a: an s3:// URL takes no credentials",
	} {
		_, err := Stat(t.Context(), name)
		assert.ErrorContains(t, err, want)
		assert.NotErrorIs(t, err, fs.ErrNotExist)
	}
	server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		objecttest.Refuse(w, http.StatusForbidden, "AccessDenied")
	})
	_, err := Stat(t.Context(), "s3://bucket/a")
	assert.ErrorContains(t, err, "missing key")
	assert.ErrorIs(t, err, fs.ErrPermission)
	assert.Equal(t, 2, server.Requests(), "a refusal is not retried")
}

func TestListing(t *testing.T) {
	server := objecttest.Start(t)
	server.PageSize(2)
	for _, key := range []string{"in", "in/", "in/a\x01", "in/b/", "in/b/c", "in/d", "inner/e"} {
		server.Put(key, nil)
	}
	var names []string
	for _, entry := range listed(t, "s3://bucket/in") {
		names = append(names, entry.Name)
	}
	assert.Equal(t, []string{"a\x01", "b/c", "d"}, names)
	assert.Len(t, listed(t, "s3://bucket"), 5)

	before := server.Requests()
	for _, err := range List(t.Context(), "s3://bucket/") {
		require.NoError(t, err)
		break
	}
	assert.Equal(t, before+1, server.Requests())
}

func TestBrokenListingIsNoShortOne(t *testing.T) {
	server := objecttest.Start(t)
	for _, page := range []string{
		"", "<html><body>Welcome</body></html>",
		"<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>",
		"<ListBucketResult><IsTruncated>false</IsTruncated><Contents><Key>other</Key></Contents></ListBucketResult>",
		"<ListBucketResult><IsTruncated>false</IsTruncated><Contents><Key>in/a</Key></Contents>",
	} {
		server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { _, _ = io.WriteString(w, page) })
		var last error
		for _, err := range List(t.Context(), "s3://bucket/in/") {
			last = err
		}
		assert.Error(t, last, page)
	}
}
