package plan

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/cmd/internal/input"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/scratch"
)

// Request is what Make needs.
type Request struct {
	Recipe
	Tuning Tuning
	Inputs []string
	// Work is the place for the plan and what its tasks leave each other. Like Output, it is a
	// URL or an absolute path.
	Work      string
	PartBytes int64
	// Analyzer returns that of a column, or nil for the default.
	Analyzer func(column string) analysis.Analyzer
	// CheckColumns reports what is wrong with the columns that were settled.
	CheckColumns func(columns []string) error
}

// maxParts is how many segment numbers each plan has to itself.
const maxParts = 1_000_000

// Make writes a plan, and returns it with the size of its inputs.
func Make(ctx context.Context, r Request) (p *Plan, inputBytes int64, err error) {
	p = &Plan{Recipe: r.Recipe, Tuning: r.Tuning}
	if !p.Single {
		if p.Replaces, err = p.examineFolder(ctx); err != nil {
			return nil, 0, err
		}
	}

	// The list of parts may name millions of files, and its place is known only at its end.
	const extentBytes, heldBytes = 64 << 10, 4 << 20
	file := scratch.Folder{Path: r.Tuning.Scratch}.NewFile(extentBytes)
	defer file.Close()
	parts := file.NewSpool(heldBytes)
	if inputBytes, err = p.split(ctx, r, parts); err != nil {
		return nil, 0, err
	}
	if err := p.settleColumns(r); err != nil {
		return nil, 0, err
	}
	p.Input.Memory, p.Input.Threads = 0, 0 // each task has its own
	p.ID = p.digest()
	if text, _ := json.Marshal(p); !isIntact(text, p.Program) {
		return nil, 0, errors.New("a plan cannot hold a flag whose value is not UTF-8")
	}
	p.folder = object.Join(r.Work, p.ID)
	return p, inputBytes, p.write(ctx, parts)
}

func isIntact(text []byte, program string) bool {
	_, err := decode(text, program)
	return err == nil
}

func (p *Plan) split(ctx context.Context, r Request, parts *scratch.Spool) (inputBytes int64, err error) {
	digest := sha256.New()
	lines := json.NewEncoder(io.MultiWriter(parts, digest))
	p.Settled, err = input.Split(ctx, r.Inputs, p.Input, r.PartBytes, func(part input.Part) error {
		if p.Parts() == maxParts {
			return fmt.Errorf("the inputs make more than %d parts; raise --part-bytes", maxParts)
		}
		inputBytes += part.Bytes()
		err := lines.Encode(part)
		p.PartEnds = append(p.PartEnds, parts.Size())
		return err
	})
	p.PartsDigest = hex.EncodeToString(digest.Sum(nil))
	return inputBytes, err
}

// settleColumns names each analyzer, since the parts are compact blobs whatever the output is.
func (p *Plan) settleColumns(r Request) error {
	usual := analysis.Unicode()
	if p.Format == blob.Infino {
		usual = analysis.ASCII()
	}
	schema := blob.Schema{Format: p.Format}
	p.Analyzers = map[string]string{}
	for _, column := range p.Settled.Columns {
		p.Analyzers[column] = cmp.Or(r.Analyzer(column), usual).Name()
		schema.Columns = append(schema.Columns, blob.ColumnInfo{Name: column, Analyzer: p.Analyzers[column]})
	}
	if err := schema.Check(); err != nil {
		return fmt.Errorf("%w; choose the columns with --columns", err)
	}
	return r.CheckColumns(p.Settled.Columns)
}

func (p *Plan) write(ctx context.Context, parts *scratch.Spool) error {
	folders := []string{p.folder}
	if !p.Single {
		folders = append(folders, p.Output)
	}
	for _, folder := range folders {
		if object.IsURL(folder) {
			continue
		}
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
	}
	// Tasks of the same plan may be reading the list, so one that is there is left alone.
	if had, err := pin(ctx, p.file(partsFile)); err != nil || had.Size != parts.Size() {
		options := p.Tuning.upload(p.folder)
		err := object.Write(ctx, p.file(partsFile), options, func(w io.Writer) error {
			_, err := parts.WriteTo(w)
			return err
		})
		if err != nil {
			return err
		}
	}
	return writeJSON(ctx, p.Name(), p)
}

// upload returns how to write a large file. Its Memory is a part of the budget.
func (t Tuning) upload(name string) object.WriteOptions {
	return object.WriteOptions{Memory: object.UploadMemory(name, t.Memory), Scratch: t.Scratch}
}
