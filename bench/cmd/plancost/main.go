// Command plancost compares the CPU time of a plan's stages with that of one build.
//
//	plancost [-rounds N] [-part-bytes SIZE] [-single] [-output PLACE] INPUT... [flags of build]
//
// It runs bin/ftsblob, one process at a time, and prints the medians over the rounds.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"
)

var (
	binary    = flag.String("ftsblob", "bin/ftsblob", "the `command` to measure")
	rounds    = flag.Int("rounds", 3, "how often to run both")
	partBytes = flag.String("part-bytes", "1GiB", "the `size` of a part")
	single    = flag.Bool("single", false, "plan a single blob")
	output    = flag.String("output", "", "an empty `place` for the outputs, which stay there (default a temporary folder)")
)

// cost is the time of one step of a round, which may be many processes.
type cost struct {
	step      string
	cpu, wall time.Duration
}

func main() {
	flag.Parse()
	if err := compare(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func compare(args []string) (err error) {
	place := *output
	if place == "" {
		if place, err = os.MkdirTemp("", "plancost"); err != nil {
			return err
		}
		defer os.RemoveAll(place)
	}
	costs := make([][]cost, *rounds)
	for round := range costs {
		if costs[round], err = runRound(fmt.Sprintf("%s/%d", place, round), args); err != nil {
			return err
		}
	}
	for step := range costs[0] {
		cpu := median(costs, func(round []cost) float64 { return round[step].cpu.Seconds() })
		wall := median(costs, func(round []cost) float64 { return round[step].wall.Seconds() })
		share := median(costs, func(round []cost) float64 { return round[step].cpu.Seconds() / round[0].cpu.Seconds() })
		fmt.Printf("%-20s %7.2f s of CPU %7.2f s %7.3f of one build\n", costs[0][step].step, cpu, wall, share)
	}
	return nil
}

// runRound returns the cost of the build, of each step of the plan, and of all those steps.
func runRound(name string, args []string) ([]cost, error) {
	build, planning := cost{step: "one build"}, cost{step: "planning"}
	if _, err := build.run(slices.Concat([]string{"build", "-o", name + ".fts"}, args)...); err != nil {
		return nil, err
	}
	flags := []string{"plan", "--json", "-o", name, "--part-bytes", *partBytes, "--single=" + strconv.FormatBool(*single)}
	printed, err := planning.run(slices.Concat(flags, args)...)
	if err != nil {
		return nil, err
	}
	var plan struct {
		Plan   string
		Stages []int
	}
	if err := json.Unmarshal(printed, &plan); err != nil {
		return nil, err
	}
	costs := []cost{build, planning}
	for stage, tasks := range plan.Stages {
		c := cost{step: fmt.Sprintf("stage %d, %d tasks", stage, tasks)}
		for task := range tasks {
			if _, err := c.run("task", plan.Plan, strconv.Itoa(stage), strconv.Itoa(task)); err != nil {
				return nil, err
			}
		}
		costs = append(costs, c)
	}
	total := cost{step: "the whole plan"}
	for _, c := range costs[1:] {
		total.cpu += c.cpu
		total.wall += c.wall
	}
	return append(costs, total), nil
}

// run adds the time of one process, and returns what that printed.
func (c *cost) run(args ...string) ([]byte, error) {
	command := exec.Command(*binary, append(args, "--quiet")...)
	command.Stderr = os.Stderr
	start := time.Now()
	printed, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%q: %w", args, err)
	}
	c.wall += time.Since(start)
	c.cpu += command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	return printed, nil
}

func median(rounds [][]cost, figure func([]cost) float64) float64 {
	figures := make([]float64, len(rounds))
	for i, round := range rounds {
		figures[i] = figure(round)
	}
	slices.Sort(figures)
	return figures[len(figures)/2]
}
