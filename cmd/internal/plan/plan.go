// Package plan runs one build as tasks, which any machines can take in any order. It has no
// scheduler: Spark, xargs or a batch service runs one stage after another.
//
// [Make] cuts the inputs into parts, and writes a [Plan]. [Open] reads it, and [Plan.Run] runs
// one task. The stages are:
//
//	index    a task for each part makes a blob of it
//	ids      if there are ids and several parts, each task seeks repeats in a share of the ids
//	merge    for a single blob, as many levels as it takes to leave few blobs
//	last     one task writes the folder's manifest or the single blob, and clears up
//
// A file appears whole or not at all, and its bytes follow from the plan alone. So a task may run
// twice, even at once, and is finished when its files are there. docs/plans.md tells more.
package plan

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/ingest"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
)

// A plan's own folder, below the place for work, is named by its id. It has these files:
const (
	planFile  = "plan.json"
	partsFile = "parts.jsonl" // a line for each part, so that a task reads only its own
	// resultFile has the fingerprint that the output has once the plan is finished.
	resultFile = "result.json"
)

// Plan is a build, cut into tasks.
type Plan struct {
	// ID is a digest of the Recipe. The same command on the same inputs gives it again.
	ID string `json:"ftsblob_plan"`
	Recipe
	Tuning Tuning `json:"tuning"`
	// Replaces is the fingerprint of the manifest that the output folder had, or "" for none.
	Replaces string `json:"replaces"`

	folder string
}

// Recipe is all that decides the bytes of the output.
type Recipe struct {
	// Program is the version that made the plan. Another might write other bytes.
	Program string `json:"program"`
	Output  string `json:"output"`
	// Single makes the output one blob, and not a segment folder.
	Single   bool            `json:"single"`
	Format   blob.Format     `json:"format"`
	Pruning  blob.Pruning    `json:"pruning"`
	Input    input.Options   `json:"input"`
	Features ingest.Features `json:"features"`

	// Make fills in the rest.

	Settled input.Settled `json:"settled"`
	// Analyzers names that of each column.
	Analyzers map[string]string `json:"analyzers"`
	// PartEnds has the offset at which each line of partsFile ends.
	PartEnds    []int64 `json:"part_ends"`
	PartsDigest string  `json:"parts_digest"`
}

// Tuning is how the tasks go about it. A plan that is made again with another still resumes.
type Tuning struct {
	Memory            int64  `json:"memory"`
	Threads           int    `json:"threads"`
	Scratch           string `json:"scratch"`
	KeepScratch       bool   `json:"keep_scratch"`
	SpillThreshold    int64  `json:"spill_threshold"`
	Partitions        int    `json:"partitions"`
	MaxPartitionBytes int64  `json:"max_partition_bytes"`
}

// Open reads the plan that Make wrote, if that was the same version of the program.
func Open(ctx context.Context, name, program string) (*Plan, error) {
	folder, isNamedAsPlan := strings.CutSuffix(name, planFile)
	if !isNamedAsPlan {
		return nil, fmt.Errorf(`%s is no plan: give the %s that "ftsblob plan" printed`, object.Show(name), planFile)
	}
	data, _, err := object.ReadAll(ctx, name)
	if err != nil {
		return nil, err
	}
	p, err := decode(data, program)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", object.Show(name), err)
	}
	p.folder = folder
	return p, nil
}

func decode(data []byte, program string) (*Plan, error) {
	p := &Plan{}
	err := json.Unmarshal(data, p)
	switch {
	case p.ID == "":
		return nil, errors.New("this is no plan")
	case p.Program != program:
		return nil, fmt.Errorf("version %q of ftsblob made the plan, and this is %q; use one version for the plan and all its tasks", p.Program, program)
	case err != nil || p.ID != p.digest() || len(p.PartEnds) == 0:
		return nil, errors.New(`the plan is damaged, or was edited; run "ftsblob plan" again`)
	}
	return p, nil
}

// Name returns where the plan is stored.
func (p *Plan) Name() string { return p.file(planFile) }

// Parts returns how many the inputs were cut into.
func (p *Plan) Parts() int { return len(p.PartEnds) }

func (p *Plan) file(name string) string { return object.Join(p.folder, name) }

func (r *Recipe) digest() string {
	text, _ := json.Marshal(r) // none of its fields can fail
	return digestOf(text)
}

// digestBytes keeps names short, and is ample for things that nobody forges.
const digestBytes = 8

func digestOf(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:digestBytes])
}

// part reads one line of partsFile.
func (p *Plan) part(ctx context.Context, number int) (part input.Part, err error) {
	file, err := pin(ctx, p.file(partsFile))
	if err != nil {
		return part, err
	}
	var start int64
	if number > 0 {
		start = p.PartEnds[number-1]
	}
	line, err := file.Open(ctx, start, p.PartEnds[number])
	if err != nil {
		return part, err
	}
	defer line.Close()
	text, err := io.ReadAll(line)
	if err != nil {
		return part, err
	}
	if err := json.Unmarshal(text, &part); err != nil {
		return part, fmt.Errorf(`%s is damaged; run "ftsblob plan" again: %w`, file.Name, err)
	}
	return part, nil
}
