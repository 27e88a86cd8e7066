package jsonscan

import "iter"

// Parts yields the members of an object, or with empty keys the elements of an array,
// each as it is spelled. Any other value has none. It stops at a syntax error.
func Parts(value []byte) iter.Seq2[string, []byte] {
	return func(yield func(key string, part []byte) bool) {
		s := Scanner{data: value}
		isObject := s.at(0) == '{'
		if !isObject && s.at(0) != '[' {
			return
		}
		for i := 0; i == 0 || s.at(i) == ','; i = s.space(i) {
			i = s.space(i + 1)
			var key Value
			if isObject {
				if s.at(i) != '"' {
					return
				}
				i, key = s.quoted(i)
				i = s.space(s.space(i) + 1) // past the colon
			}
			start := i
			i = s.value(i, nil, 1)
			if s.err != nil || !yield(string(key.AppendText(nil)), value[start:i]) {
				return
			}
		}
	}
}
