// Package jsonshape recognizes JSON in which an object is not a record: a whole data
// set in one object, and the action lines of a bulk request.
package jsonshape

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
)

const pandasAdvice = `to_json(orient="records", lines=True)`

// GeneralAdvice is for one object whose shape is not known.
const GeneralAdvice = "if it holds several, save them as JSON Lines, as with jq -c or pandas' " + pandasAdvice

// mostFields is as many keys as a record is thought to have.
const mostFields = 200

// Advice says how to get at the records that an object seems to hold, or is "".
func Advice(object []byte) string {
	members := make(map[string][]byte)
	count := 0
	objects := 0
	numbered := 0 // keys with a digit, as ids have
	for key, value := range jsonscan.Parts(object) {
		if key == "columns" || key == "data" {
			members[key] = value
		}
		count++
		if strings.ContainsAny(key, "0123456789") {
			numbered++
		}
		if value[0] == '{' {
			objects++
		}
	}
	if firstElement(members["columns"]) == '"' && firstElement(members["data"]) == '[' {
		return `if it is a table of "columns" and "data", save it with pandas' ` + pandasAdvice
	}
	path, size := largestList(object, maxListDepth)
	switch {
	case size > len(object)/2, size > 0 && objects < count:
		return listAdvice(path)
	case objects == count && (count > 1 || count == 1 && isKeyedByRow(object)):
		return "if it is a table that pandas saved, save it with " + pandasAdvice + "; if each of its values is a record, extract them with jq -c '.[]'"
	case size > 0:
		return listAdvice(path)
	case isTableOfLists(object):
		return "if each of its lists is a column, save its rows as JSON Lines, as with pandas' " + pandasAdvice
	case count > mostFields, count > 1 && numbered == count:
		return "if each of its keys is an id, save them as JSON Lines, as with jq -c 'to_entries[]'"
	}
	return ""
}

// isTableOfLists knows {"id": [1, 2], "text": ["a", "b"]}: several lists, equally long.
func isTableOfLists(object []byte) bool {
	var columns, rows int
	for _, list := range jsonscan.Parts(object) {
		if list[0] != '[' {
			return false
		}
		length := 0
		for range jsonscan.Parts(list) {
			length++
		}
		if columns > 0 && length != rows {
			return false
		}
		rows = length
		columns++
	}
	return columns > 1 && rows > 1
}

func listAdvice(path []string) string {
	advice := fmt.Sprintf("if each element of %.200q is meant as one, extract that list first", strings.Join(path, "."))
	if slices.ContainsFunc(path, func(key string) bool { return !plainKey.MatchString(key) }) {
		return advice + ", as with jq"
	}
	return fmt.Sprintf("%s, as with jq -c '.%s[]'", advice, strings.Join(path, "."))
}

// plainKey needs no quoting, for jq or for a shell.
var plainKey = regexp.MustCompile(`^[A-Za-z_]\w{0,60}$`)

// firstElement returns the first byte inside an array, or 0.
func firstElement(value []byte) byte {
	if len(value) > 0 && value[0] == '[' {
		for _, element := range jsonscan.Parts(value) {
			return element[0]
		}
	}
	return 0
}

// isKeyedByRow knows a table of one column: {"text": {"0": ..., "1": ...}}.
func isKeyedByRow(object []byte) bool {
	for _, column := range jsonscan.Parts(object) {
		for key := range jsonscan.Parts(column) {
			return key == "0"
		}
	}
	return false
}

// maxListDepth bounds the work, since each level is scanned again.
const maxListDepth = 6

// largestList finds the largest array of several objects or arrays.
func largestList(object []byte, depth int) (path []string, size int) {
	for key, value := range jsonscan.Parts(object) {
		switch {
		case len(value) <= size:
		case value[0] == '[' && holdsRecords(value):
			path = []string{key}
			size = len(value)
		case value[0] == '{' && depth > 1:
			if below, found := largestList(value, depth-1); found > size {
				path = append([]string{key}, below...)
				size = found
			}
		}
	}
	return path, size
}

func holdsRecords(array []byte) bool {
	records := 0
	for _, element := range jsonscan.Parts(array) {
		if element[0] == '{' || element[0] == '[' {
			records++
		}
		if records > 1 {
			return true
		}
	}
	return false
}
