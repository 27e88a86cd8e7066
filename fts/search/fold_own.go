package search

import "strings"

// An analyzer of the user's changes case by the tables of the user's Go, so a pattern
// for its column must too. No built-in analyzer gets here.

func ownUpper(text string) string { return strings.ToUpper(text) }
func ownLower(text string) string { return strings.ToLower(text) }
