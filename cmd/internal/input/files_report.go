package input

import "github.com/ftsblob/ftsblob/cmd/internal/input/signature"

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
