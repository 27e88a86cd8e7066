package infino

import (
	"context"
	"io"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/crc"
)

// summedSection is a section that its CRC follows. The format has no smaller
// checksums, so the whole of it is checked before its first use. Only what open
// returns may be read.
type summedSection struct {
	*paged.Section
	sum     *paged.Section
	checked *format.Lazy[paged.Section]
}

// addSummedSection takes a section whose span includes the CRC.
func addSummedSection(f *paged.File, s paged.Section) *summedSection {
	s.SumBytes = crc.Bytes
	return withSum(f.AddSection(s))
}

func withSum(whole *paged.Section) *summedSection {
	body := *whole
	body.End -= crc.Bytes
	sum := *whole
	sum.Start = body.End
	return &summedSection{Section: &body, sum: &sum, checked: new(format.Lazy[paged.Section])}
}

// in returns the section as it is read through a view of its file.
func (s *summedSection) in(view *paged.File) *summedSection {
	return &summedSection{Section: s.In(view), sum: s.sum.In(view), checked: s.checked}
}

func (s *summedSection) open() (*paged.Section, error) {
	checked, err := s.checked.Get(func() (*paged.Section, error) { return s.check(context.Background()) })
	return checked.In(s.File()), err
}

func (s *summedSection) check(ctx context.Context) (*paged.Section, error) {
	stored, err := s.sum.ReadAll()
	if err != nil {
		return nil, err
	}
	return s.Checked(ctx, le.Uint32(stored))
}

// window is a paged.Window that opens its section at the first read.
type window struct {
	*summedSection
	pass   paged.Pass
	opened paged.Window
}

func (s *summedSection) window(pass paged.Pass) window { return window{summedSection: s, pass: pass} }

func (w *window) Read(off, n int64) ([]byte, error) {
	if w.opened.Section == nil {
		section, err := w.open()
		if err != nil {
			return nil, err
		}
		w.opened = section.Window(w.pass)
	}
	return w.opened.Read(off, n)
}

// writeSummed adds to out what write writes, and then its CRC.
func writeSummed(out *paged.Output, write func(io.Writer) error) error {
	summing := summingWriter{w: out}
	if err := write(&summing); err != nil {
		return err
	}
	out.Add(le.AppendUint32(nil, summing.sum))
	return out.Err()
}

type summingWriter struct {
	w   io.Writer
	sum uint32
}

func (s *summingWriter) Write(p []byte) (int, error) {
	s.sum = crc.Update(s.sum, p)
	return s.w.Write(p)
}
