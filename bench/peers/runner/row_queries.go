package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The sets of queries.
const (
	gameSet  = "game"  // the search benchmark game's, on gcide
	gcideSet = "gcide" // drawn from gcide
	linuxSet = "linux" // drawn from linux's passages
)

// The kinds of queries.
const (
	anyWord   = "any word"
	allWords  = "all words"
	phrase    = "phrase"
	otherKind = "others"
)

const (
	topWithCount = "TOP_10_COUNT"
	// topThenCount does that job in two searches, which is faster for some queries.
	topThenCount = "TOP_10_THEN_COUNT"
)

var (
	allSets     = []string{gameSet, gcideSet, linuxSet}
	allModes    = []string{"TOP_10", "TOP_100", "COUNT", topWithCount}
	allKinds    = []string{anyWord, allWords, phrase, otherKind}
	queryRivals = []string{"tantivy", "lucene"}
)

// measureQueries times each set of queries in each mode. Everyone searches an index of their own.
func (r *rig) measureQueries(ctx context.Context) error {
	for _, set := range r.sets {
		if set == gameSet && os.Getenv("FTSBLOB_EXTERNAL") == "" {
			log.Print("skipping the game's queries: FTSBLOB_EXTERNAL is not set")
			continue
		}
		if err := r.measureSet(ctx, set); err != nil {
			return err
		}
	}
	return nil
}

func (r *rig) measureSet(ctx context.Context, set string) error {
	corpus, file, err := r.querySet(ctx, set)
	if err != nil {
		return err
	}
	indexes := map[string]prepared{}
	if slices.Contains(r.formats, "compact") { // the infino format has no positions
		indexes[ours] = r.ourIndex(ctx, corpus, "--positions")
	}
	rivals := alsoIn(r.rivals, queryRivals)
	for _, rival := range rivals {
		indexes[rival] = r.rivalIndex(ctx, rival, corpus, "positions")
	}
	for _, mode := range r.modes {
		t, err := r.newTrial(file)
		if err != nil {
			return err
		}
		t.kindOf = kindOf
		var contenders []contender
		if index, ok := indexes[ours]; ok {
			contenders = append(contenders, t.contender(r.program(ctx, ourPasses), index, mode))
		}
		for _, rival := range rivals {
			contenders = append(contenders, t.contender(r.program(ctx, rival), indexes[rival], rivalModes(mode)...))
		}
		if err := t.hold(ctx, contest{Row: queriesRow, Title: set + " " + mode, Threads: 1}, contenders); err != nil {
			return err
		}
	}
	return nil
}

func rivalModes(mode string) []string {
	if mode == topWithCount {
		return []string{topWithCount, topThenCount}
	}
	return []string{mode}
}

// querySet returns the paths of a set's corpus and queries.
func (r *rig) querySet(ctx context.Context, set string) (corpus, file string, err error) {
	if set == linuxSet {
		if corpus, err = r.corpus(ctx, "linux"); err == nil {
			corpus, err = r.derive(ctx, "passages", corpus, "linux-passages")
		}
	} else {
		corpus, err = r.corpus(ctx, "gcide")
	}
	if err != nil {
		return "", "", err
	}
	if set == gameSet {
		file = filepath.Join(r.corporaDir, "game-queries.txt")
		return corpus, file, writeGameQueries(file, filepath.Join(os.Getenv("FTSBLOB_EXTERNAL"), "game", "queries.jsonl"))
	}
	file, err = r.derive(ctx, "queries", corpus, set+"-queries")
	return corpus, file, err
}

// writeGameQueries writes the game's queries one a line.
func writeGameQueries(path, source string) error {
	text, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	var queries []byte
	for line := range strings.Lines(string(text)) {
		var record struct{ Query string }
		if err := json.Unmarshal([]byte(line), &record); err != nil {
			return fmt.Errorf("%s: %w", source, err)
		}
		queries = append(queries, record.Query+"\n"...)
	}
	return os.WriteFile(path, queries, 0o644)
}

func kindOf(query string) string {
	words := len(strings.Fields(query))
	required := strings.Count(query, "+")
	switch {
	case words == 1 || strings.Contains(query, "-"):
		return otherKind
	case strings.HasPrefix(query, `"`) && strings.HasSuffix(query, `"`):
		return phrase
	case strings.Contains(query, `"`):
		return otherKind
	case required == 0:
		return anyWord
	case required == words:
		return allWords
	}
	return otherKind
}
