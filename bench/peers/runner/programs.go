package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const (
	ours      = "ftsblob"
	ourQuery  = "query"
	ourPasses = "passes"
	repoRoot  = "../.."

	// latestInfino is infino's newest release. Plain "infino" is the one that reads our blobs.
	latestInfino = "infino-latest"
)

// A program is ready to run, or says why it is missing.
type program struct {
	name    string
	argv    []string
	missing error
}

func (p program) with(args ...string) []string { return slices.Concat(p.argv, args) }

// program compiles a program when it is first asked for.
func (r *rig) program(ctx context.Context, name string) program {
	if p, ok := r.programs[name]; ok {
		return p
	}
	how := r.recipe(name, filepath.Join(r.cache, "build", name))
	p := program{name: name, argv: how.run}
	if name == ourQuery || name == ourPasses {
		p.name = ours // it shares our runs and limit
	}
	isReady := r.compiled && slices.Contains(allRivals, name)
	if how.compile != nil && !isReady {
		log.Printf("compiling %s", name)
		cmd := command(ctx, how.compile...)
		cmd.Dir = how.dir
		cmd.Env = append(os.Environ(), how.env...)
		if _, err := output(cmd); err != nil {
			p.missing = err
			log.Printf("%s is missing: %v", name, err)
		}
	}
	r.programs[name] = p
	return p
}

type recipe struct {
	dir               string
	env, compile, run []string
}

func (r *rig) recipe(name, out string) recipe {
	switch name {
	case ours:
		return goRecipe(r.ftsblob, repoRoot, "./cmd/ftsblob", out)
	case ourQuery:
		return goRecipe(r.query, repoRoot, "./bench/cmd/query", out)
	case ourPasses:
		return goRecipe(r.passes, repoRoot, "./bench/cmd/passes", out)
	case "bleve":
		return goRecipe("", name, ".", out)
	case "lucene":
		return r.luceneRecipe(out)
	}
	return recipe{
		dir:     name,
		env:     []string{"RUSTFLAGS=-C target-cpu=native"},
		compile: []string{"cargo", "build", "--release", "--locked", "--target-dir", out},
		run:     []string{filepath.Join(out, "release", name+"-driver")},
	}
}

func goRecipe(prebuilt, dir, pkg, out string) recipe {
	if prebuilt != "" {
		return recipe{run: []string{prebuilt}}
	}
	binary := filepath.Join(out, filepath.Base(out))
	return recipe{dir: dir, compile: []string{"go", "build", "-o", binary, pkg}, run: []string{binary}}
}

func (r *rig) luceneRecipe(out string) recipe {
	java := "java"
	if home := os.Getenv("JAVA_HOME"); home != "" {
		java = filepath.Join(home, "bin", "java")
	}
	return recipe{
		dir:     "lucene",
		compile: []string{"mvn", "--batch-mode", "--quiet", "-Doutput=" + out},
		run: []string{
			java, "-XX:+UseParallelGC", "-XX:+UseTransparentHugePages",
			// The budget is Lucene's buffer. The heap has room beyond it, so that collections are rare.
			fmt.Sprintf("-Xms%dm", 3*r.memoryMiB), fmt.Sprintf("-Xmx%dm", 3*r.memoryMiB),
			"--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED",
			"-cp", out + "/classes:" + out + "/dependency/*", "Driver",
		},
	}
}

// ourVersion names the checkout, which is what is measured unless a binary is given.
func ourVersion(ctx context.Context) string {
	commit, err := output(command(ctx, "git", "describe", "--always", "--dirty"))
	if err != nil {
		return runtime.Version()
	}
	return strings.TrimSpace(string(commit)) + " on " + runtime.Version()
}
