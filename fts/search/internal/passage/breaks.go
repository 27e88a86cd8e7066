package passage

import (
	"bytes"
	"cmp"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/internal/token"
)

// strength says how good a place is to cut a text at.
type strength int

const (
	insideCodePoint strength = iota
	insideCharacter          // such as before a mark
	insideWord
	betweenWords // or between the characters of a script without spaces
	afterPunctuation
	atSpace
	atLineEnd
	atSentenceEnd
	atTextEnd
)

var roles = analysis.Unicode().(token.Roles)

// asciiRoles spare most texts a look into the tables.
var asciiRoles = func() (table [utf8.RuneSelf]token.Role) {
	for r := range table {
		if unicode.IsLetter(rune(r)) || unicode.IsDigit(rune(r)) {
			table[r] = token.Indexed | token.JoinsBefore | token.JoinsAfter
		}
	}
	return table
}()

func roleOf(r rune) token.Role {
	if r < utf8.RuneSelf {
		return asciiRoles[r]
	}
	return roles.RoleOf(r)
}

func isASCIISpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }

// breakAt rates the place before text[at]. A byte that is no UTF-8 is a character.
func breakAt(text []byte, at int) strength {
	if at == 0 || at == len(text) {
		return atTextEnd
	}
	if splitsCodePoint(text, at) {
		return insideCodePoint
	}
	before, _ := utf8.DecodeLastRune(text[:at])
	after, _ := utf8.DecodeRune(text[at:])
	roleAfter := roleOf(after)
	switch {
	case roleAfter&token.Attaches != 0 && !unicode.IsSpace(before), areOneSign(before, after):
		return insideCharacter
	case unicode.IsSpace(after) && endsSentence(text[:at]), startsParagraphBreak(text[at:]),
		roleAfter&token.Indexed != 0 && strings.ContainsRune(fullStopsWithoutSpace, before):
		return atSentenceEnd
	case before == '\n' || after == '\n' || after == '\r':
		return atLineEnd
	case unicode.IsSpace(before) || unicode.IsSpace(after):
		return atSpace
	}
	switch roleBefore := baseRole(text[:at]); {
	case roleBefore&token.JoinsAfter != 0 && roleAfter&token.JoinsBefore != 0:
		return insideWord
	case roleBefore&token.Indexed == 0 && roleAfter&token.Indexed != 0 && !unicode.In(before, unicode.Ps, unicode.Pi):
		return afterPunctuation
	default:
		return betweenWords
	}
}

func splitsCodePoint(text []byte, at int) bool {
	for start := at; start >= max(0, at-utf8.UTFMax+1); start-- {
		if utf8.RuneStart(text[start]) {
			_, size := utf8.DecodeRune(text[start:])
			return start < at && start+size > at
		}
	}
	return false
}

// baseRole is the role of the last character of a text, whatever is attached to it.
func baseRole(text []byte) token.Role {
	const mostAttached = 256
	for range mostAttached {
		r, size := utf8.DecodeLastRune(text)
		if role := roleOf(r); role != token.Attaches {
			return role
		}
		text = text[:len(text)-size]
	}
	return token.JoinsAfter
}

// areOneSign finds the pairs that are drawn as one, although the second is no mark.
func areOneSign(before, after rune) bool {
	const (
		joiner   = '\u200d'
		stackers = "\u1039\u17d2\u1a60" // put the next consonant below, in Myanmar, Khmer and Tai Tham
	)
	if after < utf8.RuneSelf {
		return before == '\r' && after == '\n'
	}
	isFlagLetter := func(r rune) bool { return unicode.Is(unicode.Regional_Indicator, r) }
	isSkinTone := after >= 0x1f3fb && after <= 0x1f3ff
	return isSkinTone || isFlagLetter(before) && isFlagLetter(after) ||
		before == joiner && unicode.IsSymbol(after) ||
		strings.ContainsRune(stackers, before) && unicode.IsLetter(after)
}

const (
	fullStopsWithoutSpace = "。！？｡"
	closers               = `"')]’”»」』）`
)

func endsSentence(text []byte) bool {
	last, size := utf8.DecodeLastRune(text)
	if strings.ContainsRune(closers, last) {
		last, _ = utf8.DecodeLastRune(text[:len(text)-size])
	}
	if last < utf8.RuneSelf {
		return last == '.' || last == '!' || last == '?'
	}
	return unicode.Is(unicode.Sentence_Terminal, last)
}

func startsParagraphBreak(text []byte) bool {
	return bytes.HasPrefix(text, []byte("\n\n")) || bytes.HasPrefix(text, []byte("\r\n\r\n"))
}

// bestBreak returns the strongest break from one place to another, in either direction.
// Of equals it takes the first. A place inside one of the spans to keep whole counts as
// inside a word.
func bestBreak(text []byte, from, to int, whole spans) (best int, most strength) {
	best = to
	step := cmp.Or(cmp.Compare(to, from), 1)
	for at := from; at != to+step; at += step {
		s := breakAt(text, at)
		if s > most && whole.areCutAt(at) {
			s = min(s, insideWord)
		}
		if s > most {
			best, most = at, s
		}
	}
	return best, most
}

// cutsOf yields the places inside a span at which no word is cut, from the middle outwards:
// first those beside ASCII white space, where few tokenizers look across, and then the others.
func cutsOf(text []byte, s Span) iter.Seq[int] {
	return func(yield func(int) bool) {
		middle := s.Start + s.size()/2
		for _, wantsSpace := range []bool{true, false} {
			for i := range s.size() + 1 {
				at := middle - i/2
				if i%2 == 1 {
					at = middle + (i+1)/2
				}
				if at <= s.Start || at >= s.End || wantsSpace != (isASCIISpace(text[at-1]) || isASCIISpace(text[at])) {
					continue
				}
				if breakAt(text, at) > insideWord && !yield(at) {
					return
				}
			}
		}
	}
}
