package csvscan

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzEscapes checks that fields come back as the databases and Spark wrote them.
func FuzzEscapes(f *testing.F) {
	f.Add("one\ntwo\t\\N", `"a", \"b\`)
	f.Add(`\x41 \101`, "")
	asDatabase := strings.NewReplacer(`\`, `\\`, "\n", `\n`, "\r", `\r`, "\t", `\t`)
	asSpark := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\r", `\r`)
	f.Fuzz(func(t *testing.T, a, b string) {
		for dialect, row := range map[Dialect]string{
			{Delimiter: '\t', Quoting: Unquoted, Escaping: EscapesEverywhere}: asDatabase.Replace(a) + "\t" + asDatabase.Replace(b) + "\n",
			{Delimiter: ',', Escaping: EscapesInQuotes}:                       `"` + asSpark.Replace(a) + `","` + asSpark.Replace(b) + "\"\n",
		} {
			s := Scanner{Dialect: dialect}
			length, err := s.Scan([]byte(row), true)
			require.NoError(t, err)
			require.Len(t, row, length)
			require.Len(t, s.Fields, 2)
			require.Equal(t, []string{a, b}, []string{string(s.Fields[0].Text()), string(s.Fields[1].Text())})
		}
	})
}
