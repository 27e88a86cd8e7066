package weights

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWeightsMustBeWhole(t *testing.T) {
	for spelled, want := range map[string]uint32{
		"57": 57, "57.0": 57, "5.7e1": 57, "5700E-2": 57, "0.057e+3": 57, "1e9": 1e9, "4294967295": math.MaxUint32,
		"0": 0, "-0": 0, "-0.0": 0, "0e99999999999999999999999": 0, "null": 0,
	} {
		got, err := parse([]byte(spelled))
		require.NoError(t, err, spelled)
		assert.Equal(t, want, got, spelled)
	}
	for want, spellings := range map[error][]string{
		errFraction: {"0.57", "57.000000000000000000001", "1e-400", "1e-99999999999999999999999"},
		errNegative: {"-1", "-0.5", "-1e400"},
		errTooLarge: {"4294967296", "18446744073709551617", "1e10", "1e99999999999999999999999"},
		errNoNumber: {`"57"`, "true", "NaN", "-Infinity", "[1]", "{}", "", "-", "1e", "2020-01-01"},
	} {
		for _, spelled := range spellings {
			_, err := parse([]byte(spelled))
			assert.ErrorIs(t, err, want, spelled)
		}
	}
}

// byTheLibrary reads a valid object with encoding/json and math/big.
func byTheLibrary(object []byte) (members []string, ok bool) {
	decoder := json.NewDecoder(bytes.NewReader(object))
	decoder.UseNumber()
	_, _ = decoder.Token()
	var sum big.Rat
	for decoder.More() {
		key, _ := decoder.Token()
		value, _ := decoder.Token()
		if value == nil {
			continue
		}
		number, _ := value.(json.Number)
		weight, ok := new(big.Rat).SetString(string(number))
		if !ok || !weight.IsInt() || weight.Sign() < 0 || weight.Cmp(big.NewRat(math.MaxUint32, 1)) > 0 {
			return nil, false
		}
		if key != "" && weight.Sign() > 0 {
			members = append(members, fmt.Sprint(key, "=", weight.Num()))
			sum.Add(&sum, weight)
		}
	}
	return members, sum.Cmp(big.NewRat(math.MaxUint32, 1)) <= 0
}

func FuzzObjects(f *testing.F) {
	const last = `"the last, after which there is room for a window":2}`
	for _, seed := range []string{
		`{"sixteen bytes...":1,"seventeen bytes..": 22, "12345678":333,"1234567":4444,` + last,
		`{"a":1,"##ing":57,"a long key with.dots":1234567,"b":12345678,"":3,"c":0,"d":90,` + last,
		`{"a": 1, "\u00e9\"": 20, "b": 5.7e1,  "c": null , "d" : 4,` + "\n" + `"e": 300, ` + last,
		`{"a":01,` + last, `{"a":1,                }`, `{"a":1:,` + last, `{"a":,` + last,
		`{"a":4294967295,"b":1,` + last, `{"a":{"b":1,"the last of them":2}}`, `{"a":-1}`, `{}`, `[ ]`, `5`,
	} {
		f.Add([]byte(seed))
	}
	hugeExponent := regexp.MustCompile(`[eE][-+]?\d{4}`) // which math/big would spell out
	f.Fuzz(func(t *testing.T, text []byte) {
		var c Cell
		c.Reset()
		c.addText(text)
		err := c.Flaw()
		if !bytes.HasPrefix(text, []byte("{")) || !utf8.Valid(text) || hugeExponent.Match(text) {
			return
		}
		if !json.Valid(text) {
			require.Error(t, err)
			return
		}
		want, ok := byTheLibrary(text)
		require.Equal(t, ok, err == nil, "%v", err)
		var got []string
		b := c.Batch()
		for i, weight := range b.Weights {
			got = append(got, fmt.Sprintf("%s=%d", b.Data[b.Offsets[i]:b.Offsets[i+1]], weight))
		}
		if ok {
			require.Equal(t, want, got)
		}
	})
}
