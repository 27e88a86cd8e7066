package analysis

import (
	"cmp"
	"unicode/utf8"

	"github.com/ftsblob/ftsblob/internal/token"
	"github.com/ftsblob/ftsblob/internal/ucd"
)

// RoleOf implements token.Roles.
func (u unicodeAnalyzer) RoleOf(r rune) (role token.Role) {
	c := u.accents.lookup(r)
	if c.class == unspaced && isAtom(r) {
		return token.Indexed
	}
	folded := cmp.Or(c.folded, string(r))
	first, _ := utf8.DecodeRuneInString(folded)
	switch class := u.accents.lookup(first).class; {
	case class == ignored, ucd.Mark.Has(first), ucd.Mark.Has(r), endsSyllable(r):
		role = token.Attaches
	case class == letter:
		role = token.JoinsBefore
	}
	for _, part := range folded {
		switch u.accents.lookup(part).class {
		case letter:
			role |= token.Indexed | token.JoinsAfter
		case unspaced:
			role = role&^token.JoinsAfter | token.Indexed
		case separator, wordBreak:
			role &^= token.JoinsAfter
		}
	}
	return role
}

// endsSyllable finds the vowels and tails among the conjoining jamo, old ones included.
func endsSyllable(r rune) bool {
	return r >= firstVowel && r <= 0x11ff || r >= 0xd7b0 && r <= 0xd7fb
}
