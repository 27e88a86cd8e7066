package objecttest

import (
	"bytes"
	"crypto/md5"
	"encoding/base64"
	"encoding/xml"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// upload is a multipart upload that is under way.
type upload struct {
	metadata http.Header
	parts    map[string]stored // by number
}

// serve speaks as much of S3 as the commands use.
func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	bucket, key, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	body, err := io.ReadAll(r.Body)
	switch digest := r.Header.Get("Content-Md5"); {
	case err != nil:
		Refuse(w, http.StatusBadRequest, "IncompleteBody")
	case digest != "" && digest != digestOf(body):
		Refuse(w, http.StatusBadRequest, "BadDigest")
	case bucket != Bucket:
		Refuse(w, http.StatusNotFound, "NoSuchBucket")
	case r.URL.Query().Has("list-type"):
		s.list(w, r.URL.Query())
	case r.Method == http.MethodGet || r.Method == http.MethodHead:
		s.get(w, r, key)
	default:
		s.locked(func() { s.change(w, r, key, body) })
	}
}

func digestOf(data []byte) string {
	sum := md5.Sum(data)
	return base64.StdEncoding.EncodeToString(sum[:])
}

func (s *Server) get(w http.ResponseWriter, r *http.Request, key string) {
	var o stored
	s.locked(func() { o = s.objects[key] })
	switch {
	case o.tag == "":
		Refuse(w, http.StatusNotFound, "NoSuchKey")
	case len(o.data) == 0 && r.Header.Get("Range") != "":
		Refuse(w, http.StatusRequestedRangeNotSatisfiable, "InvalidRange")
	default:
		maps.Copy(w.Header(), o.metadata)
		w.Header().Set("ETag", o.tag)
		w.Header().Set("Content-Type", "application/octet-stream")
		http.ServeContent(countingWriter{w, s}, r, "", time.Time{}, bytes.NewReader(o.data))
	}
}

type countingWriter struct {
	http.ResponseWriter
	server *Server
}

func (w countingWriter) Write(p []byte) (int, error) {
	w.server.locked(func() { w.server.sentBytes += int64(len(p)) })
	return w.ResponseWriter.Write(p)
}

func (s *Server) list(w http.ResponseWriter, query url.Values) {
	type entry struct {
		Key, ETag string
		Size      int
	}
	page := struct {
		XMLName               xml.Name `xml:"ListBucketResult"`
		EncodingType          string
		IsTruncated           bool
		NextContinuationToken string
		Contents              []entry
	}{EncodingType: "url"}
	after, _ := url.QueryUnescape(query.Get("continuation-token"))
	s.locked(func() {
		for _, key := range s.keys(query.Get("prefix")) {
			if page.IsTruncated = len(page.Contents) == s.pageSize; page.IsTruncated {
				break
			}
			if o := s.objects[key]; key > after {
				page.NextContinuationToken = url.QueryEscape(key)
				page.Contents = append(page.Contents, entry{url.QueryEscape(key), o.tag, len(o.data)})
			}
		}
	})
	_ = xml.NewEncoder(w).Encode(page)
}

func (s *Server) change(w http.ResponseWriter, r *http.Request, key string, body []byte) {
	query := r.URL.Query()
	id := query.Get("uploadId")
	switch u := s.uploads[id]; {
	case query.Has("uploads"):
		s.begun++
		id = strconv.Itoa(s.begun)
		s.uploads[id] = &upload{metadataOf(r), map[string]stored{}}
		_, _ = io.WriteString(w, "<InitiateMultipartUploadResult><UploadId>"+id+"</UploadId></InitiateMultipartUploadResult>")
	case id == "" && r.Method == http.MethodPut:
		s.store(w, r, key, newStored(body, metadataOf(r)))
	case id == "" && r.Method == http.MethodDelete:
		delete(s.objects, key)
		w.WriteHeader(http.StatusNoContent)
	case u == nil:
		Refuse(w, http.StatusNotFound, "NoSuchUpload")
	case r.Method == http.MethodPut:
		part := newStored(body, nil)
		u.parts[query.Get("partNumber")] = part
		w.Header().Set("ETag", part.tag)
	case r.Method == http.MethodDelete:
		delete(s.uploads, id)
		w.WriteHeader(http.StatusNoContent)
	default:
		if data, code := u.join(body); code != "" {
			Refuse(w, http.StatusBadRequest, code)
		} else if s.store(w, r, key, newStored(data, u.metadata)) {
			delete(s.uploads, id)
			_, _ = io.WriteString(w, "<CompleteMultipartUploadResult></CompleteMultipartUploadResult>")
		}
	}
}

func metadataOf(r *http.Request) http.Header {
	metadata := r.Header.Clone()
	maps.DeleteFunc(metadata, func(name string, _ []string) bool { return !strings.HasPrefix(name, "X-Amz-Meta-") })
	return metadata
}

// store reports whether the conditions of the request held.
func (s *Server) store(w http.ResponseWriter, r *http.Request, key string, o stored) bool {
	old, exists := s.objects[key]
	switch ifMatch := r.Header.Get("If-Match"); {
	case ifMatch != "" && !exists:
		Refuse(w, http.StatusNotFound, "NoSuchKey")
	case ifMatch != "" && ifMatch != old.tag, r.Header.Get("If-None-Match") == "*" && exists:
		Refuse(w, http.StatusPreconditionFailed, "PreconditionFailed")
	default:
		s.objects[key] = o
		w.Header().Set("ETag", o.tag)
		return true
	}
	return false
}

// join returns the parts that a completion lists, or the code of an error.
func (u *upload) join(completion []byte) (data []byte, code string) {
	const leastPartBytes = 5 << 20
	var list struct {
		Part []struct{ PartNumber, ETag string }
	}
	if err := xml.Unmarshal(completion, &list); err != nil || len(list.Part) == 0 {
		return nil, "MalformedXML"
	}
	for i, listed := range list.Part {
		part, ok := u.parts[listed.PartNumber]
		if !ok || part.tag != listed.ETag {
			return nil, "InvalidPart"
		}
		if i < len(list.Part)-1 && len(part.data) < leastPartBytes {
			return nil, "EntityTooSmall"
		}
		data = append(data, part.data...)
	}
	return data, ""
}
