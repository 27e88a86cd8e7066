package blob_test

import (
	"bytes"
	"context"
	"io/fs"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/blob"
	"github.com/ftsblob/ftsblob/fts/search"
	"github.com/ftsblob/ftsblob/internal/testfar"
)

// farTest has a blob in a storage. Its bubble fails the test if a goroutine outlives the readers.
type farTest struct {
	*testing.T
	*testfar.Storage
	data  []byte
	cache *blob.Cache
	plain bool // the blob is opened as an io.ReaderAt
}

func withFarBlob(t *testing.T, data []byte, test func(farTest)) {
	synctest.Test(t, func(t *testing.T) {
		f := farTest{T: t, Storage: &testfar.Storage{}, data: data, cache: blob.NewCache(8 << 20)}
		f.Put("a", data)
		test(f)
	})
}

func (t farTest) open() (r *blob.Reader) {
	var err error
	if o := (blob.OpenOptions{Cache: t.cache}); t.plain {
		r, err = o.FromReaderAt(testfar.File{Storage: t.Storage, Name: "a"}, int64(len(t.data)))
	} else {
		r, err = o.FromStorage(t.Context(), t.Storage, "a")
	}
	require.NoError(t, err)
	t.Cleanup(func() { r.Close() })
	return r
}

// stall makes reads wait until the returned function is called, or their context ends.
func (t farTest) stall() (release func()) {
	released := make(chan struct{})
	t.Before(func(ctx context.Context, _ string) error {
		select {
		case <-released:
		case <-ctx.Done():
		}
		return ctx.Err()
	})
	return func() { close(released) }
}

func searchFor(ctx context.Context, r *blob.Reader, text string) error {
	_, err := search.New(r).Search(ctx, search.Query{Text: text})
	return err
}

func TestAStalledReadHoldsNobodyPastADeadline(t *testing.T) {
	for _, format := range formats {
		data := build(t, farCorpus(30_000), format)
		for _, plain := range []bool{false, true} {
			withFarBlob(t, data, func(t farTest) {
				t.plain = plain
				t.cache = blob.NewCache(256 << 10) // so that opening does not fetch all
				r := t.open()
				release := t.stall()
				var patient sync.WaitGroup
				patient.Go(func() { assert.NoError(t, searchFor(t.Context(), r, "all some3")) })
				synctest.Wait()
				for _, call := range []func(context.Context) error{
					func(ctx context.Context) error { return searchFor(ctx, r, "all some3") },
					func(ctx context.Context) error { _, err := allPostings(r.WithContext(ctx)); return err },
					func(ctx context.Context) error {
						_, err := blob.Merge(ctx, new(bytes.Buffer), []blob.MergeInput{{Reader: r}}, blob.MergeOptions{Resources: blob.Resources{Threads: 1}})
						return err
					},
					r.Verify,
				} {
					start := time.Now()
					ctx, cancel := context.WithTimeout(t.Context(), time.Second)
					assert.ErrorIs(t, call(ctx), context.DeadlineExceeded)
					assert.Equal(t, time.Second, time.Since(start))
					cancel()
				}
				release()
				patient.Wait()
			})
		}
	}
}

func TestANewcomerShunsAReadThatWasGivenUpOn(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		r := t.open()
		release := t.stall()
		var patient sync.WaitGroup
		patient.Go(func() { assert.NoError(t, searchFor(t.Context(), r, "all")) })
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.ErrorIs(t, searchFor(ctx, r, "all"), context.DeadlineExceeded)
		t.Before(nil)
		assert.NoError(t, searchFor(t.Context(), r, "all"))
		release()
		patient.Wait()
	})
}

func TestQueriesShareAReadThatOutlastsItsStarter(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		r := t.open()
		alone := t.Measure(func() { require.NoError(t, searchFor(t.Context(), r, "all some3")) })
		t.cache = blob.NewCache(8 << 20)
		r = t.open()
		together := t.Measure(func() {
			var queries sync.WaitGroup
			ctx, cancel := context.WithCancel(t.Context())
			queries.Go(func() { assert.ErrorIs(t, searchFor(ctx, r, "all some3"), context.Canceled) })
			synctest.Wait()
			for range 5 {
				queries.Go(func() { assert.NoError(t, searchFor(t.Context(), r, "all some3")) })
			}
			synctest.Wait()
			cancel()
			queries.Wait()
		})
		assert.Equal(t, alone, together)
	})
}

func TestCloseEndsTheReadsInFlight(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		r := t.open()
		t.stall()
		var calls sync.WaitGroup
		calls.Go(func() { assert.ErrorIs(t, searchFor(context.WithoutCancel(t.Context()), r, "all"), blob.ErrClosed) })
		calls.Go(func() { assert.ErrorIs(t, r.Verify(context.WithoutCancel(t.Context())), blob.ErrClosed) })
		synctest.Wait()
		require.NoError(t, r.Close())
		calls.Wait()
	})
}

// stallDeafly is stall for a source that takes no notice of a context.
func (t farTest) stallDeafly() (release func(), started *atomic.Int64) {
	released := make(chan struct{})
	started = new(atomic.Int64)
	t.Before(func(context.Context, string) error {
		started.Add(1)
		<-released
		return nil
	})
	return func() { close(released) }, started
}

// giveUpOften starts more reads than a blob may have in flight, as long as they stall.
func (t farTest) giveUpOften(r *blob.Reader) {
	for range 70 {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		assert.ErrorIs(t, searchFor(ctx, r, "all"), context.DeadlineExceeded)
		cancel()
	}
}

func TestAReaderCanBeClosedBeforeItsStalledSource(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		t.plain = true
		r := t.open()
		closeSource, _ := t.stallDeafly()
		var query sync.WaitGroup
		query.Go(func() { assert.ErrorIs(t, searchFor(t.Context(), r, "all"), blob.ErrClosed) })
		synctest.Wait()
		start := time.Now()
		require.NoError(t, r.Close())
		assert.LessOrEqual(t, time.Since(start), time.Second)
		closeSource()
		query.Wait()
	})
}

func TestASoundSourceIsNotReadAfterClose(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		t.plain = true
		r := t.open()
		ctx, cancel := context.WithTimeout(t.Context(), testfar.Latency/2)
		defer cancel()
		require.ErrorIs(t, searchFor(ctx, r, "all"), context.DeadlineExceeded)
		require.NoError(t, r.Close())
		assert.Zero(t, t.Measure(func() { time.Sleep(time.Minute) }).Bytes)
	})
}

func TestStalledSourcesDoNotHoldUpOthersOfTheirCache(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		t.plain = true
		stalled := make([]*blob.Reader, 9) // whose reads are more than a cache may have in flight
		for i := range stalled {
			stalled[i] = t.open()
		}
		release, started := t.stallDeafly()
		defer release()
		for _, r := range stalled {
			t.giveUpOften(r)
		}
		assert.EqualValues(t, 64*len(stalled), started.Load())
		t.Before(nil)
		assert.NoError(t, searchFor(t.Context(), t.open(), "all"))
	})
}

func TestACacheOutlivesAReaderButNotAVersion(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		openAndSearch := func() {
			r := t.open()
			require.NoError(t, searchFor(t.Context(), r, "all some3"))
			require.NoError(t, r.Close())
		}
		cold := t.Measure(openAndSearch)
		assert.Equal(t, 1, t.Measure(openAndSearch).Rounds)
		old := t.open()
		t.Put("a", t.data)
		assert.Equal(t, cold, t.Measure(openAndSearch))
		assert.ErrorIs(t, old.Verify(t.Context()), blob.ErrChanged)
		t.Put("a", nil)
		assert.ErrorIs(t, old.Verify(t.Context()), blob.ErrChanged)
		_, err := blob.OpenOptions{}.FromStorage(t.Context(), t.Storage, "a")
		assert.ErrorIs(t, err, fs.ErrNotExist)
	})
}

func TestAFarFileOfAnySizeIsOpenedOrRefused(t *testing.T) {
	data := build(t, farCorpus(3000), blob.Compact)
	for _, size := range []int{0, 5, 4096, 4097, 16 << 10, 16<<10 + 1, len(data) - 1} {
		withFarBlob(t, data[:size], func(t farTest) {
			_, want := blob.FromBytes(t.data)
			_, err := blob.OpenOptions{}.FromStorage(t.Context(), t.Storage, "a")
			assert.EqualError(t, err, want.Error())
		})
	}
}

func TestAPanicInAFarReadIsAnError(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(30_000), blob.Compact), func(t farTest) {
		r := t.open()
		t.Before(func(context.Context, string) error { panic("no network") })
		assert.ErrorContains(t, searchFor(t.Context(), r, "all"), "no network")
		_, err := blob.OpenOptions{}.FromStorage(t.Context(), t.Storage, "a")
		assert.ErrorContains(t, err, "no network")
	})
}

func TestAFarMergeReadsEachByteAboutOnce(t *testing.T) {
	withFarBlob(t, build(t, farCorpus(200_000), blob.Compact), func(t farTest) {
		t.cache = blob.NewCache(1 << 20)
		r := t.open()
		var out bytes.Buffer
		use := t.Measure(func() {
			_, err := blob.Merge(t.Context(), &out, []blob.MergeInput{{Reader: r}}, blob.MergeOptions{})
			require.NoError(t, err)
		})
		assert.True(t, bytes.Equal(t.data, out.Bytes()))
		assert.Less(t, use.Bytes, int64(len(t.data))*5/4)
		assert.Greater(t, use.Bytes/int64(use.Reads), int64(32<<10), "reads are long")
		assert.Less(t, use.Rounds, use.Reads*2/3, "and run ahead")
	})
}
