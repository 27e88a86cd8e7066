package parquetscan

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// speller appends a value as JSON would usually hold it.
type speller func(dst []byte, value parquet.Value) []byte

func logicalType(t parquet.Type) format.LogicalTypeValue {
	if logical := t.LogicalType(); logical != nil {
		return logical.Value
	}
	return nil
}

func isText(t parquet.Type) bool {
	switch logicalType(t).(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return true
	}
	return false
}

// spellerFor returns a nil speller for values that are their own text.
func spellerFor(t parquet.Type) (spell speller, ok bool) {
	switch logical := logicalType(t).(type) {
	case *format.NullType:
		return func(dst []byte, _ parquet.Value) []byte { return dst }, true
	case *format.DateType:
		return spellDate, true
	case *format.TimestampType:
		return timeSpeller(logical.Unit, timestampLayout, logical.IsAdjustedToUTC), true
	case *format.TimeType:
		return timeSpeller(logical.Unit, "15:04:05.999999999", false), true
	case *format.DecimalType:
		return decimalSpeller(int(logical.Scale)), 0 <= logical.Scale && logical.Scale <= maxDecimalScale
	case *format.UUIDType:
		return spellUUID, t.Length() == uuidBytes
	case *format.IntType:
		if !logical.IsSigned {
			return spellUnsigned, true
		}
	case *format.StringType, *format.EnumType, *format.JsonType, nil:
	default:
		return nil, false
	}
	switch t.Kind() {
	case parquet.Boolean:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendBool(dst, v.Boolean()) }, true
	case parquet.Int32, parquet.Int64:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendInt(dst, integer(v), 10) }, true
	case parquet.Float:
		return func(dst []byte, v parquet.Value) []byte { return appendFloat(dst, float64(v.Float()), 32) }, true
	case parquet.Double:
		return func(dst []byte, v parquet.Value) []byte { return appendFloat(dst, v.Double(), 64) }, true
	case parquet.Int96:
		return spellJulianTime, true
	}
	return nil, true
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func spellUnsigned(dst []byte, v parquet.Value) []byte {
	if v.Kind() == parquet.Int32 {
		return strconv.AppendUint(dst, uint64(v.Uint32()), 10)
	}
	return strconv.AppendUint(dst, v.Uint64(), 10)
}

// appendFloat writes 2 as 2.0, as Python and DuckDB do in JSON.
func appendFloat(dst []byte, f float64, bits int) []byte {
	// Numbers outside this range have an exponent.
	const (
		leastPlain = 1e-4
		endOfPlain = 1e16
	)
	switch size := math.Abs(f); {
	case size != 0 && !(leastPlain <= size && size < endOfPlain):
		return strconv.AppendFloat(dst, f, 'e', -1, bits)
	case f == math.Trunc(f):
		return strconv.AppendFloat(dst, f, 'f', 1, bits)
	}
	return strconv.AppendFloat(dst, f, 'f', -1, bits)
}

const (
	secondsPerDay   = 24 * 60 * 60
	timestampLayout = "2006-01-02T15:04:05.999999999"
)

func spellDate(dst []byte, v parquet.Value) []byte {
	return time.Unix(integer(v)*secondsPerDay, 0).UTC().AppendFormat(dst, time.DateOnly)
}

func timeSpeller(unit format.TimeUnit, layout string, inUTC bool) speller {
	toTime := func(n int64) time.Time { return time.Unix(0, n) }
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		toTime = time.UnixMilli
	case *format.MicroSeconds:
		toTime = time.UnixMicro
	}
	if inUTC {
		layout += "Z07:00"
	}
	return func(dst []byte, v parquet.Value) []byte { return toTime(integer(v)).UTC().AppendFormat(dst, layout) }
}

// spellJulianTime reads the timestamps of Hive and Spark: nanoseconds and a Julian day.
func spellJulianTime(dst []byte, v parquet.Value) []byte {
	const julianDayOf1970 = 2440588
	words := v.Int96()
	seconds := (int64(words[2]) - julianDayOf1970) * secondsPerDay
	nanoseconds := int64(words[1])<<32 | int64(words[0])
	return time.Unix(seconds, nanoseconds).UTC().AppendFormat(dst, timestampLayout)
}

const uuidBytes = 16

func spellUUID(dst []byte, v parquet.Value) []byte {
	b := v.ByteArray()
	return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

const maxDecimalScale = 1000

func decimalSpeller(scale int) speller {
	return func(dst []byte, v parquet.Value) []byte {
		var twosComplement []byte
		if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
			twosComplement = binary.BigEndian.AppendUint64(nil, uint64(integer(v)))
		} else {
			twosComplement = v.ByteArray()
		}
		size := new(big.Int).SetBytes(twosComplement)
		if len(twosComplement) > 0 && int8(twosComplement[0]) < 0 {
			dst = append(dst, '-')
			size.Sub(new(big.Int).Lsh(big.NewInt(1), uint(8*len(twosComplement))), size)
		}
		digits := size.String()
		digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
		point := len(digits) - scale
		dst = append(dst, digits[:point]...)
		if scale > 0 {
			dst = append(append(dst, '.'), digits[point:]...)
		}
		return dst
	}
}
