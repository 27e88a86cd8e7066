package infino

import (
	"context"
	"io"

	"github.com/ftsblob/ftsblob/blob/internal/format"
	"github.com/ftsblob/ftsblob/blob/internal/paged"
	"github.com/ftsblob/ftsblob/internal/crc"
)

// summedSection is a section that its CRC follows. The format has no smaller
// checksums, so the whole of it is checked once, before its first use.
type summedSection struct {
	*paged.Section
	sum     *paged.Section
	checked format.Lazy[struct{}]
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
	return &summedSection{Section: &body, sum: &sum}
}

func (s *summedSection) check() error {
	_, err := s.checked.Get(func() (*struct{}, error) { return new(struct{}), s.checkNow(context.Background()) })
	return err
}

func (s *summedSection) checkNow(ctx context.Context) error {
	stored, err := s.sum.ReadAll()
	if err != nil {
		return err
	}
	var sum uint32
	err = s.Each(func(piece []byte) error {
		sum = crc.Update(sum, piece)
		return ctx.Err()
	})
	if err == nil && sum != le.Uint32(stored) {
		return s.Corrupt(0, "the section fails its checksum")
	}
	return err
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
