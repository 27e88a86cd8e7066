package token

// Role is the part that a character plays in words. No flag is set for one that
// only separates them.
type Role uint8

// The flags of a role.
const (
	// JoinsBefore and JoinsAfter are set where a word may go on, on that side.
	JoinsBefore Role = 1 << iota
	JoinsAfter
	// Attaches is set for what belongs to the character before it, such as a mark.
	Attaches
	// Indexed is set for letters and digits, in any script.
	Indexed
)

// Roles is what the unicode analyzers tell of their frozen tables, to those who must
// not cut a text inside a word.
type Roles interface {
	RoleOf(r rune) Role
}
