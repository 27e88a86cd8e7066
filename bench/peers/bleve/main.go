// Command bleve builds an index with bleve. The arguments are described in ../README.md.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strconv"

	"github.com/blevesearch/bleve/v2/index/scorch"
	index "github.com/blevesearch/bleve_index_api"
)

const fieldName = "body"

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bleve:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	switch {
	case len(args) == 5 && args[0] == "build":
		threads, threadsErr := strconv.Atoi(args[3])
		mib, mibErr := strconv.Atoi(args[4])
		if err := errors.Join(threadsErr, mibErr); err != nil {
			return err
		}
		return build(args[1], args[2], threads, mib<<20)
	case len(args) == 2 && args[0] == "count":
		return count(args[1])
	}
	return errors.New("usage: build CORPUS DIR THREADS MEMORY_MIB | count DIR")
}

func count(dir string) error {
	store, err := scorch.NewScorch(scorch.Name, map[string]any{"path": dir, "read_only": true}, index.NewAnalysisQueue(1))
	if err != nil {
		return err
	}
	if err := store.Open(); err != nil {
		return err
	}
	defer store.Close()
	reader, err := store.Reader()
	if err != nil {
		return err
	}
	defer reader.Close()

	documents, err := reader.DocCount()
	if err != nil {
		return err
	}
	dictionary, err := reader.FieldDict(fieldName)
	if err != nil {
		return err
	}
	defer dictionary.Close()
	return json.NewEncoder(os.Stdout).Encode(map[string]any{
		"version": bleveVersion(), "documents": documents, "terms": dictionary.Cardinality(),
	})
}

func bleveVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == "github.com/blevesearch/bleve/v2" {
				return module.Version
			}
		}
	}
	return "unknown"
}
