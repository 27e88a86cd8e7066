package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	allCorpora = []string{"gcide", "linux", "zipf", "logs"}
	allRivals  = []string{"infino", latestInfino, "tantivy", "lucene", "bleve"}
	allFormats = []string{"compact", "infino"}
	allRows    = []string{buildRow, positionsRow, weightsRow, coresRow, unicodeRow, udhrRow, mergeRow, searchRow, queriesRow, storeRow}
)

type options struct {
	rows, corpora, rivals, formats []string
	sets, modes                    []string
	threads                        []int
	compiled                       bool
	memoryMiB                      int
	runs                           perProgram[int]
	limit, warmUp                  perProgram[time.Duration]
	ftsblob, query, passes         string
	cache, corporaDir, out         string
	redraw                         []string
}

func parseFlags() options {
	o := options{
		rows: allRows, corpora: allCorpora, rivals: allRivals, formats: allFormats,
		sets: allSets, modes: allModes,
		warmUp:  perProgram[time.Duration]{"": runTime, "lucene": 4 * time.Second},
		threads: slices.Compact([]int{1, runtime.NumCPU()}),
		runs:    perProgram[int]{"": 3},
		limit:   perProgram[time.Duration]{"": 10 * time.Minute},
	}
	listFlag(&o.rows, "rows", "what to measure", oneOf(allRows))
	listFlag(&o.corpora, "corpora", "corpora of the build, positions and cores rows", oneOf(allCorpora))
	listFlag(&o.sets, "sets", "sets of the queries row", oneOf(allSets))
	listFlag(&o.modes, "modes", "modes of the queries row", oneOf(allModes))
	listFlag(&o.rivals, "rivals", "rivals to run", oneOf(allRivals))
	listFlag(&o.formats, "formats", "our formats; with none, the rivals run alone", oneOf(allFormats))
	listFlag(&o.threads, "threads", "thread counts", positive)
	listFlag(&o.redraw, "redraw", "report on these results files, and measure nothing", filepath.Abs)
	o.runs.defineFlag("runs", "runs of each program, as in 5,lucene=1", positive)
	o.limit.defineFlag("limit", "time after which a run is given up, as in 2m,bleve=20s", time.ParseDuration)
	o.warmUp.defineFlag("warm-up", "length of a spell of warming up for queries; Lucene has 4s unless it is named, as in lucene=8s", time.ParseDuration)
	flag.IntVar(&o.memoryMiB, "memory", 256, "everyone's memory budget in MiB")
	flag.BoolVar(&o.compiled, "compiled", false, "run the rivals' drivers that are in the cache, without compiling them")
	flag.StringVar(&o.ftsblob, "ftsblob", "", "our binary (default: build cmd/ftsblob)")
	flag.StringVar(&o.query, "query", "", "our query program (default: build bench/cmd/query)")
	flag.StringVar(&o.passes, "passes", "", "our driver of the queries and store rows (default: build bench/cmd/passes)")
	flag.StringVar(&o.cache, "cache", os.Getenv("FTSBLOB_PEERS_CACHE"),
		"folder for all that is built; also $FTSBLOB_PEERS_CACHE (default: ftsblob/peers in the user's cache)")
	flag.StringVar(&o.corporaDir, "corpora-dir", os.Getenv("FTSBLOB_CORPORA"),
		"folder of the corpora; also $FTSBLOB_CORPORA (default: corpora in the cache)")
	flag.StringVar(&o.out, "out", "", "folder for results.json, summary.csv, report.md and chart.svg (default: results in the cache)")
	flag.Parse()
	return o
}

// resolveFolders fills in the defaults. Paths become absolute, as compilers run in other folders.
func (o *options) resolveFolders() (err error) {
	if o.cache == "" {
		userCache, err := os.UserCacheDir()
		if err != nil {
			return err
		}
		o.cache = filepath.Join(userCache, "ftsblob", "peers")
	}
	o.corporaDir = cmp.Or(o.corporaDir, filepath.Join(o.cache, "corpora"))
	o.out = cmp.Or(o.out, filepath.Join(o.cache, "results"))
	for _, path := range []*string{&o.cache, &o.corporaDir, &o.out} {
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
	}
	return nil
}

func listFlag[T any](list *[]T, name, usage string, parse func(string) (T, error)) {
	if len(*list) > 0 {
		defaults := strings.ReplaceAll(strings.Trim(fmt.Sprint(*list), "[]"), " ", ",")
		usage += " (default " + defaults + ")"
	}
	flag.Func(name, usage, func(text string) error {
		*list = nil
		for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
			value, err := parse(field)
			if err != nil {
				return err
			}
			*list = append(*list, value)
		}
		return nil
	})
}

func oneOf(choices []string) func(string) (string, error) {
	return func(text string) (string, error) {
		if !slices.Contains(choices, text) {
			return "", fmt.Errorf("%q is none of %s", text, strings.Join(choices, ", "))
		}
		return text, nil
	}
}

func positive(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 0, fmt.Errorf("%q is not a positive number", text)
	}
	return n, nil
}

// perProgram is a setting with exceptions by program name. The empty name holds the rule.
type perProgram[T any] map[string]T

func (p perProgram[T]) of(program string) T {
	if value, ok := p[program]; ok {
		return value
	}
	return p[""]
}

func (p perProgram[T]) defineFlag(name, usage string, parse func(string) (T, error)) {
	flag.Func(name, fmt.Sprintf("%s (default %v)", usage, p[""]), func(text string) (err error) {
		for field := range strings.SplitSeq(text, ",") {
			program, value, named := strings.Cut(field, "=")
			if !named {
				program = ""
				value = field
			} else if _, err := oneOf(append([]string{ours}, allRivals...))(program); err != nil {
				return err
			}
			if p[program], err = parse(value); err != nil {
				return err
			}
		}
		return nil
	})
}
