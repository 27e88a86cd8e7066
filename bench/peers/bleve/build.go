package main

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"runtime/debug"
	"strconv"
	"sync"

	"github.com/blevesearch/bleve/v2/document"
	"github.com/blevesearch/bleve/v2/index/scorch"
)

// memoryPerTextByte is roughly what a byte of text grows to while its batch is being built.
const memoryPerTextByte = 64

func build(corpus, dir string, threads, memory int) error {
	debug.SetGCPercent(200)
	file, err := os.Open(corpus)
	if err != nil {
		return err
	}
	defer file.Close()

	// bleve counts a batch in documents, so the start of the corpus tells how many fit.
	text := bufio.NewReaderSize(file, memory/memoryPerTextByte)
	sample, err := text.Peek(text.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	batchSize := max(1, bytes.Count(sample, []byte("\n")))
	builder, err := scorch.NewBuilder(map[string]any{
		"path":      dir,
		"batchSize": batchSize,
		"mergeMax":  math.MaxInt32, // one merge at the end writes each posting twice at most
	})
	if err != nil {
		return err
	}

	lines := bufio.NewScanner(text)
	lines.Buffer(nil, math.MaxInt)
	for doc := range analyzeAhead(lines, threads, batchSize) {
		if err := builder.Index(doc); err != nil {
			return err
		}
	}
	return errors.Join(lines.Err(), builder.Close())
}

// analyzeAhead analyzes the next batch while the builder, which has one thread, writes the last.
func analyzeAhead(lines *bufio.Scanner, threads, batchSize int) <-chan *document.Document {
	var reading sync.Mutex
	read := 0
	next := func() (id int, line []byte, ok bool) {
		reading.Lock()
		defer reading.Unlock()
		ok = lines.Scan()
		read++
		return read, bytes.Clone(lines.Bytes()), ok
	}

	docs := make(chan *document.Document, batchSize)
	var workers sync.WaitGroup
	for range threads {
		workers.Go(func() {
			for id, line, ok := next(); ok; id, line, ok = next() {
				docs <- document.NewDocument(strconv.Itoa(id)).AddField(analyze(line))
			}
		})
	}
	go func() {
		workers.Wait()
		close(docs)
	}()
	return docs
}
