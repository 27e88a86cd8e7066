package weights

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// These end a sentence about a weight.
var (
	errNoNumber = errors.New("is not a number")
	errNegative = errors.New("is negative; a weight is a frequency, so quantize it first, as with max(0, round(100 * weight))")
	errFraction = errors.New("is not whole; a weight is a frequency, so quantize it first, as with round(100 * weight)")
	errTooLarge = errors.New("is above the limit of 4294967295; quantize with a smaller factor")
)

// mostDigits is those of the largest weight.
const mostDigits = 10

// parse reads a weight as JSON spells it. That of null is 0.
func parse(spelled []byte) (uint32, error) {
	if len(spelled) == 0 || len(spelled) >= mostDigits {
		return parseAny(spelled)
	}
	var weight uint32
	for _, b := range spelled {
		if !isDigit(b) {
			return parseAny(spelled)
		}
		weight = 10*weight + uint32(b-'0')
	}
	return weight, nil
}

// parseAny works on the digits, since a float would round a long fraction to a whole number.
func parseAny(spelled []byte) (uint32, error) {
	if string(spelled) == "null" {
		return 0, nil
	}
	rest, isNegative := bytes.CutPrefix(spelled, []byte("-"))
	whole, rest := cutDigits(rest)
	var fraction []byte
	if len(rest) > 0 && rest[0] == '.' {
		fraction, rest = cutDigits(rest[1:])
	}
	exponent, ok := parseExponent(rest)
	if !ok || len(whole) == 0 {
		return 0, errNoNumber
	}

	// The number is its digits, without zeros at either end, times a power of ten.
	var buffer [4 * mostDigits]byte
	all := append(append(buffer[:0], whole...), fraction...)
	digits := bytes.TrimRight(all, "0")
	exponent += int64(len(all) - len(digits) - len(fraction))
	digits = bytes.TrimLeft(digits, "0")
	switch {
	case len(digits) == 0:
		return 0, nil
	case isNegative:
		return 0, errNegative
	case exponent < 0:
		return 0, errFraction
	case int64(len(digits))+exponent > mostDigits:
		return 0, errTooLarge
	}
	weight := valueOf(digits)
	for range exponent {
		weight *= 10
	}
	if weight > math.MaxUint32 {
		return 0, errTooLarge
	}
	return uint32(weight), nil
}

// parseExponent takes what follows a number's fraction, which may be nothing.
func parseExponent(text []byte) (exponent int64, ok bool) {
	if len(text) == 0 || text[0] != 'e' && text[0] != 'E' {
		return 0, len(text) == 0
	}
	text, isNegative := bytes.CutPrefix(text[1:], []byte("-"))
	digits, rest := cutDigits(bytes.TrimPrefix(text, []byte("+")))
	if exponent = valueOf(digits); isNegative {
		exponent = -exponent
	}
	return exponent, len(digits) > 0 && len(rest) == 0
}

// valueOf stops growing far above any weight, and any number of digits in a record.
func valueOf(digits []byte) (value int64) {
	const most = 1 << 40
	for _, b := range digits {
		value = min(10*value+int64(b-'0'), most)
	}
	return value
}

func cutDigits(text []byte) (digits, rest []byte) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// show spells a weight for a message. All but a short number is quoted.
func show(spelled []byte) string {
	const mostShown = 40
	if len(spelled) > 0 && len(spelled) <= mostShown && len(bytes.Trim(spelled, "0123456789+-.eE")) == 0 {
		return string(spelled)
	}
	return fmt.Sprintf("%.*q", mostShown, spelled)
}
