package analysis

import (
	"slices"
	"strings"
	"sync"
)

// stopWords are the function words of English, less those that are often a
// noun or a name as well, such as "can", "may", "will", "us" and "who". The "s"
// is what an apostrophe leaves of a possessive.
const stopWords = `
	a an the this that these those such some any each
	i me my we our you your he him his she her it its they them their s
	what which whom whose when where why how there here
	is are was were be been being has have had having do does did
	would should could shall
	and or but nor if then than so as because while not no also
	of to in on at by for from with into onto upon about`

var sortedStopWords = sync.OnceValue(func() []string {
	return slices.Sorted(strings.FieldsSeq(stopWords))
})

func isStopWord(word string) bool {
	_, found := slices.BinarySearch(sortedStopWords(), word)
	return found
}
