package jsonshape

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ftsblob/ftsblob/cmd/internal/input/jsonscan"
)

// BulkID is the key of a document's id in an Action.
const BulkID = "_id"

// Action is the line before each document in a bulk request of Elasticsearch or
// OpenSearch, such as {"index": {"_id": "7"}}.
type Action struct {
	Verb string
	ID   []byte // a copy
}

// Adds reports whether the next line is a whole document.
func (a Action) Adds() bool { return a.Verb == "index" || a.Verb == "create" }

var (
	verbs      = []string{"index", "create", "update", "delete"}
	parameters = []string{
		"index", "id", "type", "routing", "parent", "pipeline", "version", "version_type", "if_seq_no", "if_primary_term",
		"retry_on_conflict", "require_alias", "require_data_stream", "dynamic_templates", "list_executed_pipelines", "source",
	}
)

// ParseAction reports whether object is an action.
func ParseAction(object []byte) (action Action, ok bool) {
	for verb, details := range jsonscan.Parts(object) {
		if ok || !slices.Contains(verbs, verb) || details[0] != '{' {
			return Action{}, false
		}
		for key, value := range jsonscan.Parts(details) {
			name, marked := strings.CutPrefix(key, "_")
			// These four always have their underscore, which tells them from a record's own keys.
			if !slices.Contains(parameters, name) || !marked && slices.Contains([]string{"index", "id", "type", "source"}, name) {
				return Action{}, false
			}
			if key == BulkID {
				action.ID = text(value)
			}
		}
		action.Verb = verb
		ok = true
	}
	return action, ok
}

// StartsBulk reports whether head starts as a bulk request does. An action that is
// followed by another, where its document should be, is a record that looks like one.
func StartsBulk(head []byte) bool {
	head = bytes.TrimLeft(head, "[ \t\r\n") // client libraries take the lines as an array
	length := ActionLength(head)
	if length == 0 {
		return false
	}
	first, _ := ParseAction(head[:length])
	rest := bytes.TrimLeft(head[length:], "], \t\r\n")
	return len(rest) > 0 && (ActionLength(rest) == 0 || first.Verb == "delete")
}

// ActionLength returns 0 unless data starts with an action.
func ActionLength(data []byte) int {
	var scanner jsonscan.Scanner
	length, err := scanner.Scan(data)
	if err != nil {
		return 0
	}
	if _, ok := ParseAction(data[:length]); !ok {
		return 0
	}
	return length
}

func text(value []byte) []byte {
	switch value[0] {
	case '"':
		return jsonscan.Value{Kind: jsonscan.EscapedString, Raw: value[1 : len(value)-1]}.AppendText(nil)
	case 'n', '{', '[':
		return nil
	}
	return slices.Clone(value)
}
