package main

import (
	"fmt"
	"html"
	"slices"
	"strings"
)

// The chart has a panel for each build contest: corpora go down, thread counts across.
const (
	panelWidth = 400
	labelWidth = 130
	barWidth   = 190
	rowHeight  = 18
	margin     = 14

	ourColour   = "#1f6feb"
	rivalColour = "#a8b1bb"
)

// chart draws the median build times as an SVG. Each panel has its own scale.
func chart(r results) string {
	builds := r.row(buildRow)
	var corpora []string
	var threads []int
	bars := 0
	for _, c := range builds {
		corpora = appendNew(corpora, c.Title)
		threads = appendNew(threads, c.Threads)
		bars = max(bars, len(c.Entries))
	}
	panelHeight := (bars+1)*rowHeight + margin
	top := 2*margin + rowHeight
	width := max(1, len(threads))*panelWidth + margin
	height := top + len(corpora)*panelHeight

	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="12" fill="#24292f">`+"\n", width, height)
	svg.WriteString(`<rect width="100%" height="100%" fill="#fff"/>` + "\n")
	drawText(&svg, margin, margin, `font-size="14"`, "Time to build an index (shorter is better)")
	for _, c := range builds {
		x := margin + slices.Index(threads, c.Threads)*panelWidth
		y := top + slices.Index(corpora, c.Title)*panelHeight
		drawPanel(&svg, x, y, c)
	}
	return svg.String() + "</svg>\n"
}

func drawPanel(svg *strings.Builder, x, y int, c contest) {
	drawText(svg, x, y, `font-weight="bold"`, c.heading())
	var longest float64
	for _, e := range c.Entries {
		longest = max(longest, e.seconds())
	}
	for _, e := range c.Entries {
		y += rowHeight
		drawText(svg, x+labelWidth-6, y, `text-anchor="end"`, e.Name)
		if e.seconds() == 0 {
			drawText(svg, x+labelWidth, y, `font-style="italic"`, "not measured")
			continue
		}
		colour := rivalColour
		if e.Subject {
			colour = ourColour
		}
		label := number(e.seconds()) + " s"
		if e.OverLimit > 0 {
			label = fmt.Sprintf("over %g s", e.OverLimit)
		}
		length := max(1, int(barWidth*e.seconds()/longest+0.5))
		fmt.Fprintf(svg, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`+"\n",
			x+labelWidth, y+2, length, rowHeight-5, colour)
		drawText(svg, x+labelWidth+length+5, y, `text-anchor="start"`, label)
	}
}

// drawText writes in the row whose top is y.
func drawText(svg *strings.Builder, x, y int, attributes, text string) {
	fmt.Fprintf(svg, `<text x="%d" y="%d" %s>%s</text>`+"\n", x, y+rowHeight-5, attributes, html.EscapeString(text))
}

func appendNew[T comparable](list []T, value T) []T {
	if slices.Contains(list, value) {
		return list
	}
	return append(list, value)
}
