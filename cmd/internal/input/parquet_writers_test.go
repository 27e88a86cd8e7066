package input

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/cmd/internal/input/parquetscan"
)

// madeFile is a Parquet file of one leaf, put together as other writers would.
type madeFile struct {
	schema    []format.SchemaElement // below the root
	codec     format.CompressionCodec
	pages     []byte
	entries   int64
	rows      int64
	totalRows int64
	keys      []bareKey
}

// bareKey is a key of the metadata that has no value.
type bareKey struct {
	Key string `thrift:"1,required"`
}

func thrifted(value any) []byte { return must(thrift.Marshal(new(thrift.CompactProtocol), value)) }

func textLeaf(repetition format.FieldRepetitionType) format.SchemaElement {
	return format.SchemaElement{Name: "t", Type: thrift.New(format.ByteArray), RepetitionType: thrift.New(repetition), ConvertedType: thrift.New(deprecated.UTF8)}
}

func plainValues(values ...string) (data []byte) {
	for _, value := range values {
		data = append(binary.LittleEndian.AppendUint32(data, uint32(len(value))), value...)
	}
	return data
}

// fileOf has one page of required values, which pack compresses.
func fileOf(codec format.CompressionCodec, pack func([]byte) []byte, values ...string) *madeFile {
	rows := int64(len(values))
	f := &madeFile{schema: []format.SchemaElement{textLeaf(format.Required)}, codec: codec, rows: rows, totalRows: rows}
	plain := plainValues(values...)
	f.addPage(len(values), len(plain), pack(plain))
	return f
}

func (f *madeFile) addPage(entries, plainBytes int, body []byte) {
	f.entries += int64(entries)
	f.pages = slices.Concat(f.pages, thrifted(&format.PageHeader{
		UncompressedPageSize: int32(plainBytes), CompressedPageSize: int32(len(body)),
		DataPageHeader: thrift.New(format.DataPageHeader{NumValues: int32(entries), DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE}),
	}), body)
}

func (f *madeFile) String() string {
	const magic = "PAR1"
	var path []string
	for _, element := range f.schema {
		path = append(path, element.Name)
	}
	chunk := format.ColumnChunk{MetaData: format.ColumnMetaData{
		Type: format.ByteArray, Encoding: []format.Encoding{format.Plain}, PathInSchema: path, Codec: f.codec,
		NumValues: f.entries, TotalCompressedSize: int64(len(f.pages)), DataPageOffset: int64(len(magic)),
	}}
	root := format.SchemaElement{Name: "root", NumChildren: thrift.New[int32](1)}
	footer := thrifted(&struct {
		Version int32                  `thrift:"1,required"`
		Schema  []format.SchemaElement `thrift:"2,required"`
		Rows    int64                  `thrift:"3,required"`
		Groups  []format.RowGroup      `thrift:"4,required"`
		Keys    []bareKey              `thrift:"5,optional"`
	}{1, append([]format.SchemaElement{root}, f.schema...), f.totalRows, []format.RowGroup{{Columns: []format.ColumnChunk{chunk}, NumRows: f.rows}}, f.keys})
	return magic + string(f.pages) + string(binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))) + magic
}

func lz4Block(plain []byte) []byte {
	block := make([]byte, lz4.CompressBlockBound(len(plain)))
	return block[:must(lz4.CompressBlock(plain, block, nil))]
}

func hadoopFrames(plain []byte) (packed []byte) {
	for part := range slices.Chunk(plain, 9) {
		block := lz4Block(part)
		packed = binary.BigEndian.AppendUint32(packed, uint32(len(part)))
		packed = append(binary.BigEndian.AppendUint32(packed, uint32(len(block))), block...)
	}
	return packed
}

func lz4Frame(plain []byte) []byte {
	return []byte(compress(string(plain), func(w io.Writer) io.WriteCloser { return lz4.NewWriter(w) }))
}

// oddFiles are valid, and each has the rows "one" and "two".
func oddFiles() map[string]*madeFile {
	noTotal := fileOf(format.Uncompressed, slices.Clone, "one", "two")
	noTotal.totalRows = 0
	keyed := fileOf(format.Uncompressed, slices.Clone, "one", "two")
	keyed.keys = []bareKey{{"flag"}}
	padded := &madeFile{schema: noTotal.schema, rows: 2, totalRows: 2}
	page := append(plainValues("one", "two"), make([]byte, 8)...)
	padded.addPage(2, len(page), page)
	return map[string]*madeFile{
		"LZ4 of Hadoop": fileOf(format.Lz4, hadoopFrames, "one", "two"), "LZ4 block": fileOf(format.Lz4, lz4Block, "one", "two"),
		"LZ4 frame": fileOf(format.Lz4, lz4Frame, "one", "two"), "no total": noTotal, "key without a value": keyed, "padded page": padded,
	}
}

func TestParquetOfOtherWriters(t *testing.T) {
	for name, file := range oddFiles() {
		got := readFile(t, Options{}, "a.parquet", file.String())
		assert.NoError(t, got.err, name)
		assert.Equal(t, column("one", "two"), got.Rows, name)
	}

	err := readFile(t, Options{}, "a.parquet", fileOf(format.LZO, slices.Clone, "one").String()).err
	require.ErrorContains(t, err, "LZO, which is not supported")
	assert.NotContains(t, err.Error(), "damaged")
}

// The library would print with println, which only another process can see.
func TestAPaddedParquetPageIsReadInSilence(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), must(os.Executable()), "-test.run=^TestParquetOfOtherWriters$").CombinedOutput()
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
		t.Skip("the test binary cannot start itself:", err)
	}
	assert.NotContains(t, string(out), "warning")
	assert.NoError(t, err)
}

func TestParquetPageOfNullsUnderSnappy(t *testing.T) {
	twoNulls := []byte{2 << 1, 0} // a run of levels
	f := &madeFile{schema: []format.SchemaElement{textLeaf(format.Optional)}, codec: format.Snappy, entries: 2, rows: 2, totalRows: 2}
	f.pages = append(thrifted(&format.PageHeader{
		Type: format.DataPageV2, UncompressedPageSize: 2, CompressedPageSize: 2,
		DataPageHeaderV2: thrift.New(format.DataPageHeaderV2{NumValues: 2, NumNulls: 2, NumRows: 2, DefinitionLevelsByteLength: 2}),
	}), twoNulls...)
	got := readFile(t, Options{}, "a.parquet", f.String())
	require.NoError(t, got.err)
	assert.Equal(t, column("", ""), got.Rows)
}

func TestParquetListsOfOldWriters(t *testing.T) {
	group := func(name string, repetition format.FieldRepetitionType) format.SchemaElement {
		return format.SchemaElement{Name: name, NumChildren: thrift.New[int32](1), RepetitionType: thrift.New(repetition)}
	}
	list := group("crew", format.Required)
	list.ConvertedType = thrift.New(deprecated.List)
	repetitions := plainValues("\x02\x00\x02\x01") // runs of one 0 and one 1, after their size
	definitions := plainValues("\x04\x01")
	page := slices.Concat(repetitions, definitions, plainValues("Ann Lee", "Bo"))
	for _, element := range []string{"crew_tuple", "array"} {
		f := &madeFile{schema: []format.SchemaElement{list, group(element, format.Repeated), textLeaf(format.Required)}, rows: 1, totalRows: 1}
		f.addPage(2, len(page), page)
		inFolder(t, map[string]string{"a.parquet": f.String()})
		assert.Equal(t, [][]string{{"Ann Lee", "Bo"}}, valuesOf(t, Options{Columns: []string{"crew.t"}}, "a.parquet"))
	}
}

func TestParquetColumnOfJSON(t *testing.T) {
	f := fileOf(format.Uncompressed, slices.Clone, `{"a":"caf\u00e9\nnext","b":["x",2]}`, `"alone"`, `not JSON`)
	f.schema[0].ConvertedType = thrift.New(deprecated.Json)
	assert.Equal(t, column("café\nnext x 2", "alone", "not JSON"), readFile(t, Options{}, "a.parquet", f.String()).Rows)
	assert.Equal(t, [][]string{{"x", "2"}}, valuesOf(t, Options{Columns: []string{"t.b"}}, "a.parquet"))
}

// FuzzParquet checks that no file causes a panic, a hang or a huge allocation.
func FuzzParquet(f *testing.F) {
	for _, file := range oddFiles() {
		f.Add([]byte(file.String()))
	}
	type row struct {
		Body string `parquet:",dict,optional"`
		Tags []string
		N    int64 `parquet:",delta"`
	}
	var file bytes.Buffer
	require.NoError(f, parquet.Write(&file, []row{{"a", []string{"b", "c"}, 1}, {}}))
	f.Add(file.Bytes())
	f.Fuzz(func(_ *testing.T, data []byte) { scanParquet(data) })
}

func scanParquet(data []byte) {
	const mostValues = 10_000
	file, err := parquetscan.Open(bytes.NewReader(data), int64(len(data)), 0)
	if err != nil {
		return
	}
	for _, leaf := range file.Leaves() {
		column, err := file.Column(leaf)
		for n := 0; err == nil && n < mostValues; n++ {
			_, _, err = column.Next()
		}
	}
}
