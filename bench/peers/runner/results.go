package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
)

// results is everything that a report is drawn from.
type results struct {
	Date      string            `json:"date"`
	Machine   string            `json:"machine"`
	MemoryMiB int               `json:"memory_mib"`
	Versions  map[string]string `json:"versions"`
	Contests  []contest         `json:"contests"`
}

// A contest is one job, done by several programs in turn.
type contest struct {
	Row      string   `json:"row"`
	Title    string   `json:"title"`
	Threads  int      `json:"threads"`
	Entries  []entry  `json:"entries"`
	Checked  string   `json:"checked,omitempty"`
	Problems []string `json:"problems,omitempty"`
}

// An entry is how one program did. A subject is an entry whose speed is set against the others'.
type entry struct {
	Name    string   `json:"name"`
	Subject bool     `json:"subject,omitempty"`
	Samples []sample `json:"samples,omitempty"`
	// Absent says why there are no samples, unless a run took more than OverLimit seconds.
	Absent    string  `json:"absent,omitempty"`
	OverLimit float64 `json:"over_limit_seconds,omitempty"`
}

// A sample is one run.
type sample struct {
	Wall      float64            `json:"wall_seconds"`
	CPU       float64            `json:"cpu_seconds,omitempty"`
	PeakRSS   int64              `json:"peak_rss_bytes,omitempty"`
	Bytes     int64              `json:"bytes,omitempty"`
	Documents int64              `json:"documents,omitempty"`
	Terms     int64              `json:"terms,omitempty"`
	Phases    map[string]float64 `json:"phases,omitempty"`
	// Kinds has the mean seconds of each kind of query, where Wall is the mean of all.
	Kinds map[string]float64 `json:"kinds,omitempty"`
}

// phases are those that our command times, in the order of a build.
var phases = []string{"add", "sort", "merge", "write", "sync"}

func wallTime(s sample) float64         { return s.Wall }
func wallMicroseconds(s sample) float64 { return s.Wall * 1e6 }
func cpuTime(s sample) float64          { return s.CPU }
func peakMegabytes(s sample) float64    { return float64(s.PeakRSS) / 1e6 }
func sizeMegabytes(s sample) float64    { return float64(s.Bytes) / 1e6 }
func termCount(s sample) float64        { return float64(s.Terms) }

func phaseTime(phase string) func(sample) float64 {
	return func(s sample) float64 { return s.Phases[phase] }
}

func kindMicroseconds(kind string) func(sample) float64 {
	return func(s sample) float64 { return s.Kinds[kind] * 1e6 }
}

// spread returns the median and the extremes of one figure. The entry must have samples.
func (e entry) spread(figure func(sample) float64) (median, low, high float64) {
	var values []float64
	for _, s := range e.Samples {
		values = append(values, figure(s))
	}
	slices.Sort(values)
	last := len(values) - 1
	return (values[last/2] + values[(last+1)/2]) / 2, values[0], values[last]
}

func (e entry) median(figure func(sample) float64) float64 {
	median, _, _ := e.spread(figure)
	return median
}

// seconds returns the median wall time, or else the limit that was passed, or else 0.
func (e entry) seconds() float64 {
	if len(e.Samples) == 0 {
		return e.OverLimit
	}
	return e.median(wallTime)
}

func (c contest) heading() string {
	if c.Threads == 1 {
		return c.Title + ", 1 thread"
	}
	return fmt.Sprintf("%s, %d threads", c.Title, c.Threads)
}

// entry returns the entry of the given name, or one with no samples.
func (c contest) entry(name string) entry {
	if i := slices.IndexFunc(c.Entries, func(e entry) bool { return e.Name == name }); i >= 0 {
		return c.Entries[i]
	}
	return entry{}
}

// row returns the contests of one row.
func (r results) row(name string) []contest {
	return slices.DeleteFunc(slices.Clone(r.Contests), func(c contest) bool { return c.Row != name })
}

func (r results) problems() error {
	var errs []error
	for _, c := range r.Contests {
		for _, problem := range c.Problems {
			errs = append(errs, fmt.Errorf("%s: %s", c.heading(), problem))
		}
	}
	return errors.Join(errs...)
}

func (r results) save(path string) error {
	data, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(data, '\n'), 0o644)
}

// loadResults joins results files. Where two hold the same contest, the later one counts.
func loadResults(paths []string) (results, error) {
	all := results{Versions: map[string]string{}}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return results{}, err
		}
		var part results
		if err := json.Unmarshal(data, &part); err != nil {
			return results{}, fmt.Errorf("%s: %w", path, err)
		}
		all.Date = part.Date
		all.Machine = part.Machine
		all.MemoryMiB = part.MemoryMiB
		maps.Copy(all.Versions, part.Versions)
		for _, c := range part.Contests {
			same := func(old contest) bool { return old.Row == c.Row && old.heading() == c.heading() }
			if i := slices.IndexFunc(all.Contests, same); i >= 0 {
				all.Contests[i] = c
			} else {
				all.Contests = append(all.Contests, c)
			}
		}
	}
	return all, nil
}
