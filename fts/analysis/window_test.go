package analysis

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/internal/cpu"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

func TestEveryWindowKernelMatchesItsTwin(t *testing.T) {
	// The spans end a window, so a kernel that stores past them meets the edge.
	got := &testutil.AtPageEdge[window](t, 1)[0]
	want := new(window)
	for _, level := range cpu.Levels() {
		t.Run(level.String(), func(t *testing.T) {
			check := func(text []byte) {
				wantSpans, wantASCII := want.scan(cpu.Portable, text)
				spans, allASCII := got.scan(level, text)
				// Between words the twin writes zeros, and a kernel need not.
				same := allASCII == wantASCII && slices.Equal(spans, wantSpans)
				for _, s := range wantSpans {
					same = same && bytes.Equal(got.text[s.Start:s.End], want.text[s.Start:s.End])
				}
				if !same {
					require.Failf(t, "the kernel differs", "%q", text)
				}
			}

			// Each byte at each place of a stride, inside a word and outside.
			for _, around := range []string{"Q", " "} {
				for at := range strideBytes {
					text := bytes.Repeat([]byte(around), strideBytes+1)
					for c := range 256 {
						text[at] = byte(c)
						check(text)
					}
				}
			}

			// Each pattern of edges in eight bytes, up to an edge at every byte of the window.
			text := make([]byte, windowBytes)
			for pattern := range 256 {
				for i := range text {
					text[i] = " Z"[pattern>>(i%8)&1]
				}
				check(text)
			}

			rng := testutil.Rand(1)
			for size := 1; size <= windowBytes; size++ {
				fillWithWords(rng, text[:size])
				check(text[:size])
			}
		})
	}
}
