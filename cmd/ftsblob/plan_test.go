package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/clitest"
	"github.com/ftsblob/ftsblob/cmd/internal/object"
	"github.com/ftsblob/ftsblob/cmd/internal/object/objecttest"
	"github.com/ftsblob/ftsblob/internal/fault"
	"github.com/ftsblob/ftsblob/internal/testutil"
)

// voyages are records of about 100 bytes.
func voyages(first, end int) string {
	var text strings.Builder
	for n := first; n < end; n++ {
		fmt.Fprintf(&text, `{"id":"v%d","title":"Voyage %d","body":"the night ferry w%d leaves %sharbour w%d","tags":["a%d","b"]}`+"\n",
			n, n, n%7, strings.Repeat("a ", n%5), n%31, n%3)
	}
	return text.String()
}

// planned is a plan under test.
type planned struct {
	clitest.Command
	Plan   string `json:"plan"`
	Stages []int  `json:"stages"`
}

func makePlan(ftsblob clitest.Command, args string) planned {
	p := planned{Command: ftsblob}
	require.NoError(p.T, json.Unmarshal([]byte(ftsblob.OK("plan --json "+args).Out), &p))
	return p
}

func (p planned) task(stage, number int) clitest.Result {
	return p.Run(fmt.Sprintf("task --json %s %d %d", p.Plan, stage, number))
}

func (p planned) last() clitest.Result { return p.task(len(p.Stages)-1, 0) }

// runUpTo runs the stages before end, each in a random order, and counts the tasks that did work.
func (p planned) runUpTo(end int) (worked int) {
	p.T.Helper()
	for stage, tasks := range p.Stages[:end] {
		for _, number := range testutil.Rand(stage).Perm(tasks) {
			got := p.task(stage, number)
			require.Zero(p.T, got.Code, got.Err)
			worked += strings.Count(got.Out, `"passed_over":false`)
		}
	}
	return worked
}

func (p planned) runAll() (worked int) { return p.runUpTo(len(p.Stages)) }

// firstFailure runs tasks in order until one fails, and returns its message.
func (p planned) firstFailure() string {
	for stage, tasks := range p.Stages {
		for number := range tasks {
			if got := p.task(stage, number); got.Code != 0 {
				return got.Err
			}
		}
	}
	return "no task failed"
}

func filesIn(t *testing.T, folder string) (names []string) {
	for entry, err := range object.List(t.Context(), folder) {
		require.NoError(t, err)
		names = append(names, filepath.Base(entry.Name))
	}
	return names
}

// requireBytesOfOneBuild compares a blob with one.fts.
func requireBytesOfOneBuild(t *testing.T, got string) {
	t.Helper()
	data, _, err := object.ReadAll(t.Context(), got)
	require.NoError(t, err)
	require.Equal(t, string(testutil.ReadFile(t, "one.fts")), string(data))
}

// inEachPlace gives a test the start of names on disk, and then on S3.
func inEachPlace(t *testing.T, test func(t *testing.T, ftsblob clitest.Command, place string)) {
	for name, place := range map[string]string{"local": "", "s3": "s3://bucket/some/"} {
		t.Run(name, func(t *testing.T) {
			objecttest.Start(t)
			test(t, inFolder(t, map[string]string{"a.jsonl": voyages(0, 200), "b.jsonl": voyages(200, 230), "empty.jsonl": ""}), place)
		})
	}
}

const allFeatures = " --id id --positions --store --analyzer body=german"

func TestAPlannedFolderIsOneBuild(t *testing.T) {
	inEachPlace(t, func(t *testing.T, ftsblob clitest.Command, place string) {
		ftsblob.OK("build a.jsonl b.jsonl -o one.fts" + allFeatures)
		p := makePlan(ftsblob, "a.jsonl b.jsonl --part-bytes 1200 -o "+place+"index/"+allFeatures)
		require.Greater(t, p.Stages[0], 16)
		require.Equal(t, []int{2, 1}, p.Stages[1:])
		p.runUpTo(2)
		assert.NotZero(t, ftsblob.Run("search "+place+"index/ ferry").Code, "nothing shows before the last task")
		assert.Contains(t, p.last().Out, `"documents":230`)

		for _, query := range []string{"w3 w11 -k 300", `--syntax "harbour\ w3"~1 title:17 --snippets`} {
			assert.Equal(t, ftsblob.OK("search one.fts --json "+query).Out, ftsblob.OK("search "+place+"index/ --json "+query).Out)
		}
		ftsblob.OK("merge " + place + "index/ -o merged.fts")
		requireBytesOfOneBuild(t, "merged.fts")
		assert.ElementsMatch(t, []string{"parts.jsonl", "plan.json", "result.json"}, filesIn(t, place+"index/_work"))
		assert.Zero(t, p.runAll(), "a finished plan is passed over")
	})
}

func TestASingleBlobHasTheBytesOfOneBuild(t *testing.T) {
	inEachPlace(t, func(t *testing.T, ftsblob clitest.Command, place string) {
		for i, c := range []struct {
			args, partBytes string
			stages          int
		}{
			{"a.jsonl b.jsonl" + allFeatures, "1200", 4},
			{"a.jsonl --format infino", "1200", 3},
			{"a.jsonl --input-format lines --max-tokens 9 --max-doc-share 0.3", "5000", 2},
			{"a.jsonl --columns body --store=title --id id", "1MB", 2},
			{"empty.jsonl", "1", 2},
		} {
			output := fmt.Sprintf("%s%d.fts", place, i)
			ftsblob.OK("build -o one.fts " + c.args)
			p := makePlan(ftsblob, c.args+" --single --part-bytes "+c.partBytes+" -o "+output)
			assert.Len(t, p.Stages, c.stages, c.args)
			p.runAll()
			requireBytesOfOneBuild(t, output)
			assert.Len(t, filesIn(t, output+".work"), 3)
		}
	})
}

func TestAPlanResumes(t *testing.T) {
	inEachPlace(t, func(t *testing.T, ftsblob clitest.Command, place string) {
		args := "a.jsonl --id id --part-bytes 6000 -o " + place + "index"
		p := makePlan(ftsblob, args)
		require.Zero(t, p.task(0, 1).Code)
		assert.Contains(t, p.task(1, 0).Err, "of stage 0 has not finished")
		assert.Contains(t, p.last().Err, "task 0 of stage 1 has not finished")

		again := makePlan(ftsblob, args+" --memory 32MiB --threads 1")
		require.Equal(t, p.Plan, again.Plan)
		assert.Equal(t, p.Stages[0]+1, again.runAll())
		assert.Zero(t, makePlan(ftsblob, args).runAll())

		require.NoError(t, object.Remove(t.Context(), place+"index/ftsblob.manifest"))
		assert.Equal(t, p.Stages[0]+2, makePlan(ftsblob, args).runAll(), "an output that is gone is made again")
		assert.Equal(t, "200\n", ftsblob.OK("search --count "+place+"index/ ferry").Out)
	})
}

func TestAPlanDoesNotReadItsOwnFiles(t *testing.T) {
	for _, output := range []string{"notes/index", "notes/index --work notes/work", "notes/all.fts --single"} {
		ftsblob := inFolder(t, map[string]string{"notes/a.txt": "harbour", "notes/b.txt": "lights"})
		p := makePlan(ftsblob, "notes --part-bytes 5 -o "+output)
		p.runAll()
		assert.Equal(t, p.Plan, makePlan(ftsblob, "notes --part-bytes 5 -o "+output).Plan, output)
	}
}

func TestEachTaskMayRunSeveralTimesAtOnce(t *testing.T) {
	inEachPlace(t, func(t *testing.T, ftsblob clitest.Command, place string) {
		ftsblob.OK("build a.jsonl --id id -o one.fts")
		for _, output := range []string{place + "index/", place + "single.fts --single"} {
			p := makePlan(ftsblob, "a.jsonl --id id --part-bytes 8000 -o "+output)
			for stage, tasks := range p.Stages {
				var runs sync.WaitGroup
				for run := range 3 * tasks {
					runs.Go(func() {
						got := p.task(stage, run%tasks)
						assert.Zero(t, got.Code, got.Err)
					})
				}
				runs.Wait()
			}
			ftsblob.OK("merge -o merged.fts " + strings.Fields(output)[0])
			requireBytesOfOneBuild(t, "merged.fts")
		}
	})
}

func TestAPlanReplacesOnlyTheFolderThatItSaw(t *testing.T) {
	inEachPlace(t, func(t *testing.T, ftsblob clitest.Command, place string) {
		count := func() string { return ftsblob.OK("search --count " + place + "index/ ferry").Out }
		output := " --part-bytes 6000 -o " + place + "index"
		slow, quick := makePlan(ftsblob, "a.jsonl"+output), makePlan(ftsblob, "b.jsonl"+output)
		slow.runUpTo(1)
		quick.runAll()
		assert.Contains(t, slow.last().Err, "has changed since the plan was made")
		assert.Contains(t, slow.task(0, 0).Err, "has changed since the plan was made")
		assert.Equal(t, "30\n", count())

		slow = makePlan(ftsblob, "a.jsonl"+output)
		slow.runUpTo(1)
		assert.Equal(t, "30\n", count(), "the old folder serves until the last task")
		slow.runAll()
		assert.Equal(t, "200\n", count())
		assert.Equal(t, slow.Stages[0], strings.Count(strings.Join(filesIn(t, place+"index"), " "), ".fts"))
	})
}

func TestLateRemovalsSpareThePlanThatComesNext(t *testing.T) {
	server := objecttest.Start(t)
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 20), "b.jsonl": voyages(20, 30)})
	const output = " -o s3://bucket/index/"
	loser, winner := makePlan(ftsblob, "a.jsonl"+output), makePlan(ftsblob, "b.jsonl"+output)
	loser.runUpTo(1)

	heldBack := make(chan string, 100)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodDelete && strings.Contains(r.URL.Path, "segment-") {
			heldBack <- strings.TrimPrefix(r.URL.Path, "/bucket/")
			w.WriteHeader(http.StatusNoContent)
			return
		}
		next.ServeHTTP(w, r)
	})
	winner.runAll()
	makePlan(ftsblob, "a.jsonl"+output).runAll()
	require.NotEmpty(t, heldBack)
	for len(heldBack) > 0 {
		server.Delete(<-heldBack)
	}
	assert.Equal(t, "20\n", ftsblob.OK("search --count s3://bucket/index/ ferry").Out)
}

// The next stage may be reading the files by then.
func TestASlowRunLeavesTheFilesOfAQuickOne(t *testing.T) {
	server := objecttest.Start(t)
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 20)})
	p := makePlan(ftsblob, "a.jsonl --id id --part-bytes 1000 -o s3://bucket/index/")
	var quickStarted, quickEnded atomic.Bool
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if strings.HasSuffix(r.URL.Path, "parts.jsonl") && quickStarted.CompareAndSwap(false, true) {
			assert.Contains(t, p.task(0, 0).Out, `"passed_over":false`)
			quickEnded.Store(true)
		}
		assert.False(t, quickEnded.Load() && r.Method == http.MethodPut, "%s is written again", r.URL.Path)
		next.ServeHTTP(w, r)
	})
	assert.Contains(t, p.task(0, 0).Out, `"passed_over":true`)
}

func TestATaskRunsInAnyWorkingDirectory(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 20), "scratch/keep": ""})
	p := makePlan(ftsblob, "a.jsonl --scratch scratch --work work -o index")
	t.Chdir(t.TempDir())
	assert.Equal(t, 2, p.runAll())
}

func TestAPlannedFolderTakesAdditionsAndDeletes(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 20), "b.jsonl": voyages(20, 30), "c.jsonl": voyages(1, 30)})
	makePlan(ftsblob, "a.jsonl --part-bytes 90 -o index"+allFeatures).runAll() // some parts have no record
	ftsblob.OK("add index b.jsonl" + allFeatures)
	ftsblob.OK("delete index v0")
	ftsblob.OK("compact index")
	ftsblob.OK("merge index -o merged.fts")
	ftsblob.OK("build c.jsonl -o one.fts" + allFeatures)
	requireBytesOfOneBuild(t, "merged.fts")
}

func TestARepeatedIDFailsAPlan(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 100), "b.jsonl": voyages(100, 200) + voyages(2, 3)})
	for _, flags := range []string{"-o index --part-bytes 11000", "-o index", "-o out.fts --single --part-bytes 11000"} {
		message := makePlan(ftsblob, "a.jsonl b.jsonl --id id "+flags).firstFailure()
		assert.Regexp(t, `b\.jsonl.*: the id "v2" is repeated; the first is at .*a\.jsonl.*line 3\. Make the ids differ`, message)
	}
	assert.NoFileExists(t, "index/ftsblob.manifest")
	assert.NoFileExists(t, "out.fts")
}

func TestATaskRefusesWhatThePlanDidNotSee(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 9000) + `{"late":"text"}` + "\n"})
	assert.Regexp(t, `"late".*--columns`, makePlan(ftsblob, "a.jsonl --part-bytes 500KB -o index").firstFailure())

	p := makePlan(ftsblob, "a.jsonl --columns body -o index")
	overwrite(t, "a.jsonl", voyages(0, 10))
	assert.Contains(t, p.firstFailure(), "changed")

	overwrite(t, p.Plan, strings.Replace(string(testutil.ReadFile(t, p.Plan)), `"single":false`, `"single":true`, 1))
	assert.Contains(t, p.firstFailure(), "the plan is damaged")
}

func TestWrongCallsOfPlanAndTask(t *testing.T) {
	ftsblob := inFolder(t, map[string]string{"a.jsonl": voyages(0, 9), "lost/segment-00000001.fts": ""})
	p := makePlan(ftsblob, "a.jsonl -o index")
	for args, want := range map[string]string{
		"plan a.jsonl -o out --format infino":   "add --single",
		"plan a.jsonl -o out --max-tokens 3":    "add --single",
		"plan a.jsonl -o out/ --single":         "names a folder",
		"plan a.jsonl -o -":                     "standard output",
		"plan a.jsonl -o https://127.0.0.1/out": "--output",
		"plan a.jsonl -o out --positions=nope":  `"nope"`,
		"task " + p.Plan + " 2 0":               "the stages are 0 to 1",
		"task " + p.Plan + " 0 1":               "those of stage 0 are 0 to 0",
		"task " + p.Plan + " first 0":           "is a number",
	} {
		requireRefusal(t, ftsblob, args, 2, want)
	}
	for args, want := range map[string]string{
		"plan a.jsonl -o lost":     "no manifest",
		"plan a.jsonl -o a.jsonl":  "--single writes one blob",
		"task a.jsonl 0 0":         "is no plan",
		"task other/plan.json 0 0": "other/plan.json",
	} {
		requireRefusal(t, ftsblob, args, 1, want)
	}
	_, err := os.Stat("out")
	assert.ErrorIs(t, err, os.ErrNotExist)
}

// The old output serves until the new one is whole, and running the tasks again mends all.
func TestAPlanSurvivesAFailureOfAnyFileOperation(t *testing.T) {
	for _, output := range []string{"index", "index --single"} {
		for failing, struck := int64(1), true; struck; failing++ {
			ftsblob := inFolder(t, map[string]string{"old.jsonl": voyages(0, 1), "new.jsonl": voyages(0, 4)})
			makePlan(ftsblob, "old.jsonl --threads 1 -o "+output).runAll()
			p := makePlan(ftsblob, "new.jsonl --threads 1 --id id --part-bytes 200 -o "+output)
			var operations atomic.Int64
			restore := fault.Inject(func(op, _ string) error {
				if op != "read" && op != "open" && operations.Add(1) == failing {
					return syscall.EIO
				}
				return nil
			})
			p.firstFailure()
			restore()
			struck = operations.Load() >= failing
			require.Contains(t, []string{"1\n", "4\n"}, ftsblob.OK("search index --count ferry").Out)
			p.runAll()
			require.Equal(t, "4\n", ftsblob.OK("search index --count ferry").Out)
			require.Len(t, filesIn(t, filepath.Dir(p.Plan)), 3)
		}
	}
}
