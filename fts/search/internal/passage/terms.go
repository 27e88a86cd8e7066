package passage

// termList numbers terms from 0. The zero value has none.
type termList struct {
	texts      []string
	ids        map[string]int
	firstBytes [256]bool // which spare most tokens the map
}

// none is no term, clause or slot.
const none = -1

func (l *termList) find(token []byte) (id int) {
	if !l.firstBytes[token[0]] {
		return none
	}
	if id, ok := l.ids[string(token)]; ok {
		return id
	}
	return none
}

// add returns the number of a term, which it may have already.
func (l *termList) add(term string) (id int) {
	if id, ok := l.ids[term]; ok {
		return id
	}
	if l.ids == nil {
		l.ids = map[string]int{}
	}
	if term != "" {
		l.firstBytes[term[0]] = true
	}
	l.ids[term] = len(l.texts)
	l.texts = append(l.texts, term)
	return len(l.texts) - 1
}

func (l *termList) reset() {
	for _, term := range l.texts {
		delete(l.ids, term)
	}
	l.texts = l.texts[:0]
	l.firstBytes = [256]bool{}
}

// tally counts tokens by the number of their term.
type tally struct {
	counts  []int32
	counted []int // the terms whose count is not zero
}

func (t *tally) of(id int) int32 {
	if id >= len(t.counts) {
		return 0
	}
	return t.counts[id]
}

func (t *tally) add(id int) {
	for id >= len(t.counts) {
		t.counts = append(t.counts, 0)
	}
	if t.counts[id] == 0 {
		t.counted = append(t.counted, id)
	}
	t.counts[id]++
}

func (t *tally) reset() {
	for _, id := range t.counted {
		t.counts[id] = 0
	}
	t.counted = t.counted[:0]
}
