package analysis

// PositionSink is the Sink of a column that keeps positions. There, each token that
// is added takes the next place, counting from 0. A tokenizer that wants other places
// calls [Skip] and [AddSynonym], which serve any Sink.
//
// A Sink of your own that filters the tokens of another analyzer should have these
// methods too, and pass them on. Without them, each token gets a place of its own.
type PositionSink interface {
	Sink
	// Skip leaves so many places empty. A negative number fails the build.
	Skip(places int)
	// AddSynonym is Add, but to the last place that was taken or skipped.
	AddSynonym(token []byte)
}

// Skip leaves places empty, as for a word that is dropped, so that no phrase joins
// the words on either side. It does nothing where positions are not kept.
func Skip(sink Sink, places int) {
	if placing, ok := sink.(PositionSink); ok {
		placing.Skip(places)
	}
}

// AddSynonym adds a token at the same place as the one before it. It counts towards
// the cell's length like any other.
func AddSynonym(sink Sink, token []byte) {
	if placing, ok := sink.(PositionSink); ok {
		placing.AddSynonym(token)
		return
	}
	sink.Add(token)
}
