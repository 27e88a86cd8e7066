package analysis

// A Hangul syllable is a lead, a vowel and perhaps a tail, and its code point
// is computed from theirs (The Unicode Standard, section 3.12).
const (
	firstLead, leads   = 0x1100, 19
	firstVowel, vowels = 0x1161, 21
	noTail, tails      = 0x11a7, 28

	firstSyllable = 0xac00
	lastSyllable  = firstSyllable + leads*vowels*tails - 1
)

// joinJamo adds a vowel to a lead, or a tail to a syllable that has none.
func joinJamo(start, jamo rune) (syllable rune, ok bool) {
	switch {
	case jamo >= firstVowel && jamo < firstVowel+vowels:
		return firstSyllable + ((start-firstLead)*vowels+jamo-firstVowel)*tails,
			start >= firstLead && start < firstLead+leads
	case jamo > noTail && jamo < noTail+tails:
		return start + jamo - noTail,
			start >= firstSyllable && start <= lastSyllable && (start-firstSyllable)%tails == 0
	default:
		return 0, false
	}
}
