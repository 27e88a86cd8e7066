package parquetscan

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/bitpacked"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

// ErrPageTooLarge means that a page would take more memory than a document may.
var ErrPageTooLarge = errors.New("a page is too large")

var errSizes = errors.New("its sizes do not add up")

// olderDictionary is what old writers call the encoding of a dictionary, and of its indexes.
const olderDictionary = format.PlainDictionary //nolint:staticcheck // such files are still read

// pageReader decodes the pages of one column, chunk after chunk. A page has entries:
// each is a value or a null, as its definition level says, and starts a row if its
// repetition level is 0.
//
//	version 1: header | compressed(levels, each kind after its size (4) | values)
//	version 2: header | levels | compressed(values)
//
// The library decodes levels and values. Its own reader of pages lacks the older
// LZ4, takes one codec for all chunks, and prints warnings that cannot be turned off.
type pageReader struct {
	file   *File
	column *parquet.Column

	codec       format.CompressionCodec
	offset, end int64
	entriesLeft int64 // in the chunk

	// The current page. A kind of level that the column lacks stays empty.
	entries                  int
	repetitions, definitions []byte
	own, dictionary          values
	indexes                  []int32 // into the dictionary
	indexed                  bool
}

func (p *pageReader) startChunk(c *chunk) error {
	switch {
	case c.Encryption.Valid:
		return unsupported("is encrypted")
	case c.OtherFile != "" && c.Pages.start()+c.Pages.Bytes > p.file.size:
		return unsupported("only describes rows that are in other files")
	}
	p.codec = c.Pages.Codec
	p.offset = c.Pages.start()
	p.end = p.offset + c.Pages.Bytes
	p.entriesLeft = c.Pages.Values
	p.dictionary.count = 0
	return nil
}

// next reads a page, which may have no entries.
func (p *pageReader) next() error {
	p.entries = 0
	header, err := p.nextHeader()
	if err != nil {
		return err
	}
	isData := header.Type == format.DataPage || header.Type == format.DataPageV2
	target := &p.own
	if header.Type == format.DictionaryPage {
		target = &p.dictionary
	}
	// Compressed bytes are soon done with, so all columns share their buffer.
	buffer := &p.file.packed
	if !p.isCompressed(header) {
		buffer = &target.plain
	}
	*buffer = resize(*buffer, int(header.CompressedPageSize))
	body := *buffer
	if err := readAt(p.file.source, body, p.offset); err != nil {
		return err
	}
	p.offset += int64(len(body))
	switch {
	case header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(body):
		return errors.New("it fails its checksum")
	case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid:
		return p.decodeDictionary(header, body)
	case header.Type == format.DataPage && header.DataPageHeader.Valid:
		return p.decodeV1(header, body)
	case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
		return p.decodeV2(header, body)
	case isData, header.Type == format.DictionaryPage:
		return errors.New("its header is not complete")
	}
	return nil // the format lets a reader pass over other kinds of page
}

// nextHeader checks what the header claims, since that is then allocated.
func (p *pageReader) nextHeader() (*format.PageHeader, error) {
	const widestValue = 8 // a page is decoded to numbers or offsets of up to this size
	if p.offset < 0 || p.offset >= p.file.size {
		return nil, errors.New("it lies outside the file")
	}
	header := new(format.PageHeader)
	size, err := decodeStruct(io.NewSectionReader(p.file.source, p.offset, p.file.size-p.offset), p.file.headers, header)
	if err != nil {
		return nil, fmt.Errorf("its header: %w", err)
	}
	p.offset += size
	counts := []int32{header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues}
	switch {
	case min(header.CompressedPageSize, header.UncompressedPageSize, slices.Min(counts)) < 0:
		return nil, errSizes
	case int64(header.CompressedPageSize) > p.file.size-p.offset:
		return nil, errors.New("it runs past the end of the file")
	case max(int64(header.UncompressedPageSize), widestValue*int64(slices.Max(counts))) > int64(p.file.maxPageBytes):
		return nil, ErrPageTooLarge
	}
	return header, nil
}

func (p *pageReader) isCompressed(header *format.PageHeader) bool {
	flag := header.DataPageHeaderV2.V.IsCompressed
	return p.codec != format.Uncompressed && (!flag.Valid || flag.V)
}

// unpack returns the content of a page's body, after its first levelBytes.
func (p *pageReader) unpack(into *values, header *format.PageHeader, body []byte, levelBytes int) ([]byte, error) {
	if !p.isCompressed(header) {
		return body[levelBytes:], nil
	}
	into.plain = resize(into.plain, int(header.UncompressedPageSize)-levelBytes)
	return decompress(p.codec, into.plain, body[levelBytes:])
}

func (p *pageReader) decodeDictionary(header *format.PageHeader, body []byte) error {
	data, err := p.unpack(&p.dictionary, header, body, 0)
	if err != nil {
		return err
	}
	code := header.DictionaryPageHeader.V.Encoding
	if code == olderDictionary {
		code = format.Plain
	}
	return p.dictionary.decode(p.column.Type(), code, data, int(header.DictionaryPageHeader.V.NumValues))
}

func (p *pageReader) decodeV1(header *format.PageHeader, body []byte) error {
	h := &header.DataPageHeader.V
	entries := int(h.NumValues)
	if entries == 0 {
		return nil
	}
	data, err := p.unpack(&p.own, header, body, 0)
	if err == nil {
		data, err = cutLevels(&p.repetitions, data, h.RepetitionLevelEncoding, p.column.MaxRepetitionLevel(), entries)
	}
	if err == nil {
		data, err = cutLevels(&p.definitions, data, h.DefinitionLevelEncoding, p.column.MaxDefinitionLevel(), entries)
	}
	if err != nil {
		return err
	}
	return p.decodeValues(h.Encoding, data, entries)
}

func (p *pageReader) decodeV2(header *format.PageHeader, body []byte) error {
	h := &header.DataPageHeaderV2.V
	entries := int(h.NumValues)
	if entries == 0 {
		return nil
	}
	middle := int64(h.RepetitionLevelsByteLength)
	end := middle + int64(h.DefinitionLevelsByteLength)
	if middle < 0 || end < middle || end > int64(min(header.CompressedPageSize, header.UncompressedPageSize)) {
		return errSizes
	}
	if err := decodeLevels(&p.repetitions, body[:middle], p.column.MaxRepetitionLevel(), entries); err != nil {
		return err
	}
	if err := decodeLevels(&p.definitions, body[middle:end], p.column.MaxDefinitionLevel(), entries); err != nil {
		return err
	}
	data, err := p.unpack(&p.own, header, body, int(end))
	if err != nil {
		return err
	}
	return p.decodeValues(h.Encoding, data, entries)
}

// cutLevels decodes the levels that start a page of version 1, and returns the rest.
func cutLevels(levels *[]byte, data []byte, code format.Encoding, highest, entries int) (rest []byte, err error) {
	const sizeBytes = 4
	if highest == 0 {
		return data, nil
	}
	if code == format.BitPacked { // as the first writers did; these have no size before them
		decoder := bitpacked.Encoding{BitWidth: bits.Len(uint(highest))}
		size := (entries*decoder.BitWidth + 7) / 8
		if size > len(data) {
			return nil, errSizes
		}
		if *levels, err = decoder.DecodeLevels(*levels, data[:size]); err != nil {
			return nil, err
		}
		return data[size:], keepLevels(levels, entries)
	}
	if len(data) < sizeBytes || int64(binary.LittleEndian.Uint32(data)) > int64(len(data)-sizeBytes) {
		return nil, errSizes
	}
	end := sizeBytes + int(binary.LittleEndian.Uint32(data))
	return data[end:], decodeLevels(levels, data[sizeBytes:end], highest, entries)
}

func decodeLevels(levels *[]byte, data []byte, highest, entries int) (err error) {
	if highest == 0 {
		return nil
	}
	decoder := rle.Encoding{BitWidth: bits.Len(uint(highest))}
	if *levels, err = decoder.DecodeLevels(*levels, data); err != nil {
		return err
	}
	return keepLevels(levels, entries)
}

// keepLevels drops the levels that only fill the last byte or group.
func keepLevels(levels *[]byte, entries int) error {
	if len(*levels) < entries {
		return errors.New("it has fewer levels than values")
	}
	*levels = (*levels)[:entries]
	return nil
}

func (p *pageReader) decodeValues(code format.Encoding, data []byte, entries int) (err error) {
	count := entries
	if highest := p.column.MaxDefinitionLevel(); highest > 0 {
		count = bytes.Count(p.definitions, []byte{byte(highest)})
	}
	p.indexed = code == olderDictionary || code == format.RLEDictionary
	if p.indexed {
		err = p.decodeIndexes(data, count)
	} else {
		err = p.own.decode(p.column.Type(), code, data, count)
	}
	if err == nil {
		p.entries = entries
		p.entriesLeft -= int64(entries)
	}
	return err
}

func (p *pageReader) decodeIndexes(data []byte, count int) (err error) {
	if count == 0 {
		return nil
	}
	if p.indexes, err = parquet.RLEDictionary.DecodeInt32(p.indexes, data); err != nil {
		return err
	}
	for len(p.indexes) < count { // some writers leave out the zeros at the end
		p.indexes = append(p.indexes, 0)
	}
	p.indexes = p.indexes[:count]
	if slices.Min(p.indexes) < 0 || int(slices.Max(p.indexes)) >= p.dictionary.count {
		return errors.New("it names a value that its dictionary lacks")
	}
	return nil
}

// locate returns where the page's n-th value is.
func (p *pageReader) locate(n int) (*values, int) {
	if p.indexed {
		return &p.dictionary, int(p.indexes[n])
	}
	return &p.own, n
}
