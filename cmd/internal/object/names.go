package object

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// splitScheme returns the scheme in lower case and what follows its "://", or else "" and the name.
func splitScheme(name string) (scheme, rest string) {
	scheme, rest, found := strings.Cut(name, "://")
	if !found || !isScheme(scheme) {
		return "", name
	}
	return strings.ToLower(scheme), rest
}

func isScheme(word string) bool {
	for i, c := range strings.ToLower(word) {
		if (c < 'a' || c > 'z') && (i == 0 || !strings.ContainsRune("0123456789+-.", c)) {
			return false
		}
	}
	return len(word) > 1 // one letter is a drive of Windows
}

// IsURL reports whether a name is an s3://, http:// or https:// URL.
func IsURL(name string) bool {
	scheme, _ := splitScheme(name)
	return scheme == "s3" || scheme == "http" || scheme == "https"
}

func isS3(name string) bool {
	scheme, _ := splitScheme(name)
	return scheme == "s3"
}

// Show spells a name for messages and plans: a URL loses its user, password and query.
// An s3:// key is literal, so a ? in it starts no query, unless a signature follows.
func Show(name string) string {
	prefix, _, place, _ := splitSecrets(name)
	return prefix + place
}

// splitSecrets cuts a name into four pieces, of which user and query may be secret.
func splitSecrets(name string) (prefix, user, place, query string) {
	scheme, rest := splitScheme(name)
	if scheme == "" {
		return "", "", name, ""
	}
	prefix = name[:len(name)-len(rest)]
	user = rest[:userBytes(rest)]
	place = rest[len(user):]
	if end := strings.IndexAny(place, "?#"); end >= 0 && (scheme != "s3" || isSigned(place[end:])) {
		place, query = place[:end], place[end:]
	}
	return prefix, user, place, query
}

func isSigned(query string) bool { return strings.Contains(strings.ToLower(query), "signature=") }

// userBytes returns the length of the "user:password@" that starts what follows a scheme, or 0.
func userBytes(rest string) int {
	authority := rest
	if end := strings.IndexAny(rest, "/?#"); end >= 0 {
		authority = rest[:end]
	}
	if at := strings.LastIndexByte(authority, '@'); at >= 0 {
		return at + 1
	}
	// A colon that starts no port starts a password, which was not escaped and has a slash.
	_, port, _ := strings.Cut(authority[strings.LastIndexByte(authority, ']')+1:], ":")
	if strings.Trim(port, "0123456789") != "" {
		return strings.IndexByte(rest, '@') + 1
	}
	return 0
}

// ShowAll is Show for each URL in a text.
func ShowAll(text string) string {
	urls := regexp.MustCompile(`[A-Za-z][A-Za-z0-9+.-]+://[^\s"]*[^\s":;,]`)
	return urls.ReplaceAllStringFunc(text, Show)
}

// Hide takes out of a text what Show takes out of a name, wherever it stands.
func Hide(text, name string) string {
	_, user, _, query := splitSecrets(name)
	for _, secret := range []string{user, query} {
		if len(secret) > 1 { // more than its @ or ?
			quoted := strconv.Quote(secret)
			text = strings.NewReplacer(secret, "", quoted[1:len(quoted)-1], "").Replace(text)
		}
	}
	return text
}

// Join returns the name of a file below a folder. below has slashes, and is not
// escaped. The query of a URL stays at the end.
func Join(folder, below string) string {
	switch {
	case !IsURL(folder):
		return filepath.Join(folder, filepath.FromSlash(below))
	case isS3(folder):
		return strings.TrimSuffix(folder, "/") + "/" + below
	}
	query := ""
	if start := strings.IndexAny(folder, "?#"); start >= 0 {
		folder, query = folder[:start], folder[start:]
	}
	escaped := (&url.URL{Path: "/" + below}).EscapedPath()
	return strings.TrimSuffix(folder, "/") + escaped + query
}

// CheckScheme refuses a name that is meant as a URL, and is none that we can use.
// It is a local path after all if its first folder, such as "gs:", is there.
func CheckScheme(name string) error {
	first, rest, found := strings.Cut(name, ":/")
	if !found || !isScheme(first) || IsURL(name) {
		return nil
	}
	if _, err := os.Stat(first + ":"); err == nil {
		return nil
	}
	const known = "a URL starts with s3://, http:// or https://"
	switch scheme := strings.ToLower(first); {
	case IsURL(scheme + "://"):
		return fmt.Errorf("%s:/ lacks a slash; %s", first, known)
	case !strings.HasPrefix(rest, "/"):
		return nil
	case scheme == "s3a" || scheme == "s3n":
		return fmt.Errorf("%s: write s3:// in place of %s://", Show(name), first)
	case scheme == "file":
		return fmt.Errorf("%s: name a local file by its path, without file://", Show(name))
	}
	return fmt.Errorf("%s: %s:// is not supported; %s, and AWS_ENDPOINT_URL names a server that is compatible with S3", Show(name), first, known)
}

// CheckLocal refuses a URL of any scheme. what is the role of the name, such as "--scratch".
func CheckLocal(what, name string) error {
	if IsURL(name) || CheckScheme(name) != nil {
		return fmt.Errorf("%s must be a local path, and %s is a URL", what, Show(name))
	}
	return nil
}

// CheckOutput refuses a name that Write could never take.
func CheckOutput(name string) error {
	if !IsURL(name) {
		return CheckScheme(name)
	}
	_, _, err := splitTarget(name)
	return named("write", name, err)
}
