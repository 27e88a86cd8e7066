package testutil

import (
	"fmt"
	"math/rand/v2"
)

// IDShape makes strings of one kind. Some kinds repeat a string now and then.
type IDShape struct {
	Name string
	Make func(rng *rand.Rand, doc int) string
}

// IDShapes has the kinds of id that are common, and words.
var IDShapes = []IDShape{
	{"hex", func(rng *rand.Rand, _ int) string { return fmt.Sprintf("%016x", rng.Uint64()) }},
	{"upper hex", func(rng *rand.Rand, _ int) string { return drawn(rng, "0123456789ABCDEF", 40) }},
	{"uuid", func(rng *rand.Rand, _ int) string { return uuid(rng) }},
	{"parts of uuids", func(rng *rand.Rand, doc int) string { return drawn(rng, hexDigits, 4+doc%3*4) }},
	{"decimal", func(rng *rand.Rand, _ int) string { return fmt.Sprint(rng.Uint64() >> 24) }},
	{"counter", func(_ *rand.Rand, doc int) string { return fmt.Sprint(doc) }},
	{"path", func(_ *rand.Rand, doc int) string { return fmt.Sprintf("notes/%07d.txt", doc) }},
	{"base32", func(rng *rand.Rand, _ int) string { return drawn(rng, "abcdefghijklmnopqrstuvwxyz234567", 26) }},
	{"ulid", func(rng *rand.Rand, doc int) string { return ulid(rng, 1<<40+int64(doc)/3) }},
	{"base64url", func(rng *rand.Rand, _ int) string { return drawn(rng, base64URL, 22) }},
	{"prefixed", func(rng *rand.Rand, _ int) string { return "urn:example:request:" + uuid(rng) }},
	{"hex among words", func(rng *rand.Rand, _ int) string {
		if rng.IntN(30) == 0 {
			return drawn(rng, hexDigits[10:], 2) + word(rng)
		}
		return drawn(rng, hexDigits, 32)
	}},
	{"words", func(rng *rand.Rand, _ int) string { return word(rng) }},
}

// Strings returns n different ones, for the documents from 0 on.
func (s IDShape) Strings(n int) (all []string) {
	rng := Rand(1)
	seen := map[string]bool{}
	for len(all) < n {
		if text := s.Make(rng, len(all)); !seen[text] {
			seen[text] = true
			all = append(all, text)
		}
	}
	return all
}

const (
	hexDigits    = "0123456789abcdef"
	base32Digits = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
	base64URL    = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
)

func drawn(rng *rand.Rand, alphabet string, length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = alphabet[rng.IntN(len(alphabet))]
	}
	return string(text)
}

func word(rng *rand.Rand) string { return drawn(rng, "abcdefghijklmnopqrstuvwxyz", 2+rng.IntN(8)) }

func uuid(rng *rand.Rand) string {
	hex := drawn(rng, hexDigits, 30)
	return hex[:8] + "-" + hex[8:12] + "-4" + hex[12:15] + "-" + drawn(rng, "89ab", 1) + hex[15:18] + "-" + hex[18:]
}

func ulid(rng *rand.Rand, milliseconds int64) string {
	var time [10]byte
	for i := range time {
		time[len(time)-1-i] = base32Digits[milliseconds>>(5*i)%32]
	}
	return string(time[:]) + drawn(rng, base32Digits, 16)
}
