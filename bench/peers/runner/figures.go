package main

import (
	"fmt"
	"strconv"
)

// number rounds to about three digits, and never uses an exponent.
func number(value float64) string {
	decimals := 0
	for limit := 100.0; value < limit && decimals < 3; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}

// figure shows a median and its spread, or why there is none.
func figure(e entry, of func(sample) float64) string {
	if len(e.Samples) == 0 {
		return absence(e)
	}
	median, low, high := e.spread(of)
	if number(low) == number(high) {
		return number(median)
	}
	return fmt.Sprintf("%s (%s–%s)", number(median), number(low), number(high))
}

func absence(e entry) string {
	if e.OverLimit > 0 {
		return fmt.Sprintf("over the limit of %g s", e.OverLimit)
	}
	return e.Absent
}

// ratio shows how many times as fast the subject is as the other.
func ratio(subject, other entry) string {
	if other.Subject || len(subject.Samples) == 0 || other.seconds() == 0 {
		return ""
	}
	times := fmt.Sprintf("%.2fx", other.seconds()/subject.seconds())
	if other.OverLimit > 0 {
		return "over " + times
	}
	return times
}
