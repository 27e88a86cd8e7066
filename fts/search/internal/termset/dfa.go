package termset

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// lazyDFA runs a regular expression, and makes its states only as terms reach them.
// vellum's makes them all first, which cannot be cancelled, and which a pattern as short
// as .*a.{20} makes fail slowly: BenchmarkRegexp compares the two.
type lazyDFA struct {
	program *syntax.Prog
	states  []dfaState
	byKey   map[string]state
	// beyondASCII holds the steps that dfaState.next has no room for.
	beyondASCII map[dfaStep]state
	visited     []bool // by instruction
}

type dfaState struct {
	waiting []uint32 // the instructions that want a character, or the end
	accepts bool
	next    [utf8.RuneSelf]state
}

type dfaStep struct {
	from state
	r    rune
}

const (
	unknown state = -1
	initial state = 1
	// Beyond these, all is forgotten before the next term.
	maxStates      = 1024
	maxBeyondASCII = 1 << 16
)

func newLazyDFA(program *syntax.Prog) *lazyDFA {
	d := &lazyDFA{program: program, visited: make([]bool, len(program.Inst))}
	d.forget()
	return d
}

func (d *lazyDFA) forget() {
	d.states = append(d.states[:0], dfaState{})
	d.byKey = map[string]state{"": dead}
	d.beyondASCII = map[dfaStep]state{}
	d.add(d.closure([]uint32{uint32(d.program.Start)}, syntax.EmptyBeginText))
}

func (d *lazyDFA) start() state {
	if len(d.states) > maxStates || len(d.beyondASCII) > maxBeyondASCII {
		d.forget()
	}
	return initial
}

func (d *lazyDFA) accepts(s state) bool { return d.states[s].accepts }

func (d *lazyDFA) step(from state, r rune) state {
	if r < utf8.RuneSelf {
		if d.states[from].next[r] == unknown {
			next := d.follow(from, r)
			d.states[from].next[r] = next
		}
		return d.states[from].next[r]
	}
	next, ok := d.beyondASCII[dfaStep{from, r}]
	if !ok {
		next = d.follow(from, r)
		d.beyondASCII[dfaStep{from, r}] = next
	}
	return next
}

// follow works a step out.
func (d *lazyDFA) follow(from state, r rune) state {
	var reached []uint32
	for _, pc := range d.states[from].waiting {
		if inst := &d.program.Inst[pc]; len(inst.Rune) > 0 && inst.MatchRune(r) {
			reached = append(reached, inst.Out)
		}
	}
	waiting := d.closure(reached, 0)
	var key []byte
	for _, pc := range waiting {
		key = binary.AppendUvarint(key, uint64(pc))
	}
	next, ok := d.byKey[string(key)]
	if !ok {
		next = d.add(waiting)
		d.byKey[string(key)] = next
	}
	return next
}

func (d *lazyDFA) add(waiting []uint32) state {
	atEnd := d.closure(slices.Clone(waiting), syntax.EmptyEndText)
	s := dfaState{
		waiting: waiting,
		accepts: slices.ContainsFunc(atEnd, func(pc uint32) bool { return d.program.Inst[pc].Op == syntax.InstMatch }),
	}
	for r := range s.next {
		s.next[r] = unknown
	}
	d.states = append(d.states, s)
	return state(len(d.states) - 1)
}

// closure uses up pending, and returns where its instructions lead without a character.
func (d *lazyDFA) closure(pending []uint32, here syntax.EmptyOp) (waiting []uint32) {
	clear(d.visited)
	for len(pending) > 0 {
		pc := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if d.visited[pc] {
			continue
		}
		d.visited[pc] = true
		switch inst := &d.program.Inst[pc]; {
		case inst.Op == syntax.InstAlt, inst.Op == syntax.InstAltMatch:
			pending = append(pending, inst.Out, inst.Arg)
		case inst.Op == syntax.InstNop, inst.Op == syntax.InstCapture,
			inst.Op == syntax.InstEmptyWidth && syntax.EmptyOp(inst.Arg)&^here == 0:
			pending = append(pending, inst.Out)
		case inst.Op != syntax.InstFail:
			waiting = append(waiting, pc)
		}
	}
	slices.Sort(waiting)
	return waiting
}
