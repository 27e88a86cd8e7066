package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// A move is a recorded public type name that is now an alias of a type in an internal package.
type move struct {
	recordedName, currentName *types.TypeName // the public name
	recorded, current         *types.Named    // the type that it stands for
}

// findMoves lists the moves. It includes those made before the record, whose fields and methods
// apidiff would otherwise never look at.
func findMoves(recorded, current *apidiff.Module) []move {
	currentByPath := map[string]*types.Package{}
	for _, pkg := range current.Packages {
		currentByPath[pkg.Path()] = pkg
	}
	var moves []move
	for _, recordedPkg := range recorded.Packages {
		currentPkg := currentByPath[recordedPkg.Path()]
		if currentPkg == nil {
			continue
		}
		for _, name := range recordedPkg.Scope().Names() {
			var m move
			m.recordedName, m.recorded = exportedType(recordedPkg, name)
			m.currentName, m.current = exportedType(currentPkg, name)
			if m.recorded == nil || m.current == nil || !isInternal(m.current.Obj().Pkg()) {
				continue
			}
			if m.isNew() || m.recorded.String() == m.current.String() {
				moves = append(moves, m)
			}
		}
	}
	return moves
}

// exportedType returns the exported type name of pkg, and the defined type that it stands for.
// Both are nil if there is none, or if it is an instance of a generic type.
func exportedType(pkg *types.Package, name string) (*types.TypeName, *types.Named) {
	typeName, ok := pkg.Scope().Lookup(name).(*types.TypeName)
	if !ok || !typeName.Exported() {
		return nil, nil
	}
	named, ok := types.Unalias(typeName.Type()).(*types.Named)
	if !ok || named.TypeArgs().Len() > 0 {
		return nil, nil
	}
	return typeName, named
}

// isNew reports whether the type moved after the record was made.
func (m move) isNew() bool { return !m.recordedName.IsAlias() }

// undo gives the type its public name and package again. Apidiff then takes it for one that never
// moved, and compares its fields, methods and constants, and all that mentions it, as usual.
func (m move) undo() {
	rename(m.recorded, m.recordedName)
	rename(m.current, m.currentName)
}

// rename overwrites the name of t in place, because go/types has no setter for it.
func rename(t *types.Named, as *types.TypeName) {
	*t.Obj() = *types.NewTypeName(as.Pos(), as.Pkg(), as.Name(), t)
}

// checkMoves lists the changes that apidiff lets pass, but that are more than a move.
func checkMoves(moves []move) []string {
	var breaks []string
	origins := map[*types.Named]*types.Named{}
	for _, m := range moves {
		if other := origins[m.current]; other != nil && other != m.recorded {
			breaks = append(breaks, fmt.Sprintf("%s: moved, and became one type with %s", m.recorded, other))
		}
		origins[m.current] = m.recorded
		if !m.isNew() {
			continue
		}
		before, after := shape(m.recorded), shape(m.current)
		if !slices.Equal(before, withoutNewFields(after, before)) {
			breaks = append(breaks, fmt.Sprintf("%s: moved, and changed from %q to %q", m.recorded, before, after))
		}
	}
	return breaks
}

// withoutNewFields leaves out the exported fields that follow all of a struct's old ones. Adding
// those is no break where a type stays, so it is none where it moves.
func withoutNewFields(after, before []string) []string {
	isField := func(trait string) bool { return strings.HasPrefix(trait, "field ") }
	kept := slices.Clone(after)
	for i := len(kept) - 1; i >= 0 && len(kept) > len(before); i-- {
		if isField(kept[i]) {
			if slices.Contains(before, kept[i]) {
				break
			}
			kept = slices.Delete(kept, i, i+1)
		}
	}
	return kept
}

// shape describes what a move must keep, apart from the types of the parts, which apidiff compares.
func shape(t *types.Named) []string {
	var traits []string
	if types.Comparable(t) {
		traits = append(traits, "comparable")
	}
	switch underlying := t.Underlying().(type) {
	case *types.Basic:
		traits = append(traits, types.Typ[underlying.Kind()].Name())
	case *types.Chan:
		traits = append(traits, fmt.Sprint("direction ", underlying.Dir()))
	case *types.Struct:
		traits = append(traits, structShape(underlying)...)
	}
	return traits
}

func structShape(s *types.Struct) []string {
	var traits []string
	for i := range s.NumFields() {
		field := s.Field(i)
		if !field.Exported() {
			continue
		}
		trait := "field " + field.Name()
		if field.Embedded() {
			trait = "embedded " + field.Name()
		}
		if tag := s.Tag(i); tag != "" {
			trait += " `" + tag + "`"
		}
		traits = append(traits, trait)
	}
	if len(traits) < s.NumFields() {
		traits = append(traits, "unexported fields") // which rule out a literal without keys
	}
	return traits
}
