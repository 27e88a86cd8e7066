package input

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"

	"golang.org/x/text/encoding"

	"github.com/ftsblob/ftsblob/cmd/internal/input/charset"
	"github.com/ftsblob/ftsblob/cmd/internal/input/csvscan"
	"github.com/ftsblob/ftsblob/cmd/internal/input/markup"
	"github.com/ftsblob/ftsblob/cmd/internal/input/signature"
	"github.com/ftsblob/ftsblob/cmd/internal/input/stream"
	"github.com/ftsblob/ftsblob/internal/segmentdir"
)

// binaryHeadBytes is how much of a file is searched for a zero byte, as Git does.
const binaryHeadBytes = 8000

// fileParser makes one record of a whole file.
type fileParser struct {
	*Reader
	input *openInput
	done  bool
}

func (p *fileParser) next() error {
	if p.done {
		return io.EOF
	}
	p.done = true
	if p.input.err != nil {
		return badRecord{withoutPath(p.input.err)}
	}
	p.raw.Reset(p.input.stream)
	head := p.raw.Peek(binaryHeadBytes)
	if err := p.checkStub(head); err != nil {
		return err
	}
	if p.passesOver(head) {
		return io.EOF
	}

	p.decodeText(p.encodingOf(head))
	text, whole, err := p.window.Head(p.options.MaxDocumentBytes)
	switch {
	case err != nil:
		return badRecord{withoutPath(err)}
	case !whole:
		return badRecord{p.errTooLong()}
	}
	p.record.reset(1)
	p.record.ID = []byte(p.input.id)
	if !p.options.stores(BodyColumn) {
		text = csvscan.UnifyLineEnds(text)
	}
	p.record.Cells[0] = text
	if err := p.checkIDLength(); err != nil {
		return err
	}
	if len(text) == 0 { // a marker such as _SUCCESS is no sign that a folder was read
		return nil
	}
	return p.takeText(text)
}

// takeText counts a document by its kind, and strips its markup if that is asked for.
func (p *fileParser) takeText(text []byte) error {
	file := p.input.source
	p.files.read.add(file)
	if kind := signature.OfText(text); kind != nil {
		p.files.collections.add(file, kind)
	}
	name := withoutCodec(file.path)
	switch {
	case p.options.StripHTML && markup.Holds(name, text):
		return p.record.stripHTML()
	case markup.IsPage(name, text):
		p.files.pages.add(file)
	case markup.Starts(text):
		p.files.otherMarkup.add(file)
	}
	return nil
}

// checkStub treats a file that ends inside its codec's signature as one that ends after it.
func (p *fileParser) checkStub(head []byte) error {
	err := stream.CheckStub(p.input.path, head)
	switch {
	case err == nil || p.input.stream.Codec() != "":
		return nil
	case mayBeArchive(stream.CodecByName(p.input.path)):
		p.warn(skippedFile, p.at, "passed over: %v", err)
		p.stats.SkippedBinaries++
		return io.EOF
	}
	return badRecord{err}
}

// mayBeArchive reports whether a codec is as common for archives as for text. A file
// of it that gives nothing is passed over, like an archive, and stops no build.
func mayBeArchive(codec string) bool { return codec == stream.Bzip2 || codec == stream.XZ }

// passesOver reports whether the file that starts with head is no document, and counts it.
func (p *fileParser) passesOver(head []byte) bool {
	codec := p.input.stream.Codec()
	kind := signature.OfFile(p.input.path, head)
	switch {
	case kind != nil && kind.Class == signature.Pointer:
		p.warn(skippedFile, p.at, "passed over: %v", kind.Err())
		p.stats.SkippedOther++
		return true
	case kind != nil && (kind.Class == signature.Records || kind.Class == signature.Archive):
		p.files.packages.add(p.input.source, kind)
	case kind != nil, p.isBinary(head), segmentdir.IsOwnName(filepath.Base(p.input.path)):
	case len(head) == 0 && codec != "" && stream.CodecByName(p.input.path) == "": // it only starts like a compressed file
	case len(head) == 0 && mayBeArchive(codec) && p.failsAtOnce():
	default:
		return false
	}
	p.stats.SkippedBinaries++
	p.files.binaries.add(p.input.source, kind)
	return true
}

// failsAtOnce reports whether nothing of the file can be decompressed, and says why.
func (p *fileParser) failsAtOnce() bool {
	_, err := p.raw.Read(make([]byte, 1))
	if errors.Is(err, io.EOF) {
		return false
	}
	p.warn(skippedFile, p.at, "passed over: %v", err)
	return true
}

func (p *fileParser) isBinary(head []byte) bool {
	if charset.Evident(head) || charset.IsWide(p.encoding) {
		return false
	}
	return bytes.IndexByte(head, 0) >= 0 || looksBinary(head)
}

// encodingOf heeds the code page that a page declares, if its text is asked for.
func (p *fileParser) encodingOf(head []byte) encoding.Encoding {
	if p.encoding != nil || !p.options.StripHTML {
		return p.encoding
	}
	return charset.Declared(markup.Encoding(head), &p.raw)
}

// fileTallies are of the files that each make a document, or were to.
type fileTallies struct {
	read        tally
	pages       tally     // of those, HTML
	otherMarkup tally     // XML and the like
	collections kindTally // text that holds many records

	binaries kindTally
	packages kindTally // of those, data sets and archives
}

// kindTally keeps the first file of a known kind as its example.
type kindTally struct {
	tally
	kind *signature.Kind
}

func (t *kindTally) add(file source, kind *signature.Kind) {
	t.tally.add(file)
	if t.kind == nil && kind != nil {
		t.first = file.path
		t.kind = kind
	}
}

// warnOfFiles speaks after the last file, if much of a folder was not read as meant.
func (r *Reader) warnOfFiles() {
	t := &r.files
	mostAreBinary := t.binaries.files > t.read.files
	switch {
	case t.packages.bytes > t.read.bytes:
		r.warn(wholeFolder, position{name: t.packages.first}, "data sets or archives with more bytes than all documents are passed over; %v", t.packages.kind.Err())
	case mostAreBinary && t.binaries.kind != nil:
		r.warn(wholeFolder, position{name: t.binaries.first}, "most files are passed over as binary; %v", t.binaries.kind.Err())
	case mostAreBinary:
		r.warn(wholeFolder, position{name: t.binaries.first}, "most files are passed over as binary, as is this one")
	}

	const pageShare = 10 // a few pages among source code are no cause
	switch {
	case 2*t.collections.bytes > t.read.bytes && r.options.Format == FormatAuto:
		r.warn(wholeFolder, position{name: t.collections.first}, "each file is read as one document, though %v", t.collections.kind.Err())
	case t.pages.files > 0 && (pageShare*t.pages.files >= t.read.files || pageShare*t.pages.bytes >= t.read.bytes):
		r.warn(wholeFolder, position{name: t.pages.first}, "the tags, scripts and entities of HTML are indexed as words (in %d of %d files); --strip-html keeps only the text",
			t.pages.files, t.read.files)
	case 2*t.otherMarkup.files > t.read.files:
		r.warn(wholeFolder, position{name: t.otherMarkup.first}, "most files are markup, whose tags are indexed as words; --strip-html keeps only the text")
	}
}
