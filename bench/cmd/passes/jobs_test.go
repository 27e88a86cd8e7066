package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestParseQuery(t *testing.T) {
	for line, want := range map[string]string{
		"the\n":          `body:the`,
		`"a b"`:          `body:"a b"`,
		`a +b -c`:        `+body:b body:a -body:c`,
		`+"the who" +uk`: `+body:"the who" +body:uk`,
	} {
		assert.Equal(t, want, parseQuery(line).String())
	}
}
