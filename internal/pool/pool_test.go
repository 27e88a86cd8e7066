package pool

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

const mib = 1 << 20

// full returns a pool of 16 MiB, and loans on offer that hold all that it lends.
func full(t *testing.T, mibs ...int64) (p *Pool, loans []*Loan, recalls []<-chan struct{}) {
	p = New(16*mib, 1)
	for _, n := range mibs {
		l := p.NewLoan()
		require.True(t, l.Borrow(n*mib))
		loans = append(loans, l)
		recalls = append(recalls, l.Offer(0))
	}
	return p, loans, recalls
}

func recalled(recalls []<-chan struct{}) (which []int) {
	for i, c := range recalls {
		select {
		case <-c:
			which = append(which, i)
		default:
		}
	}
	return which
}

func TestBorrowRecallsOnlyMuchLargerOrIdleLoans(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, loans, recalls := full(t, 3, 5, 4)
		require.False(t, loans[0].Borrow(mib))
		require.Empty(t, recalled(recalls))

		for range 3 { // what is on its way back is enough
			require.False(t, p.NewLoan().Borrow(mib))
			require.Equal(t, []int{1}, recalled(recalls))
		}
		loans[1].Close()
		loans[1].Withdraw()
		require.True(t, loans[0].Borrow(5*mib))

		time.Sleep(2 * idleAfter)
		require.False(t, loans[0].Borrow(mib))
		require.Equal(t, []int{1, 2}, recalled(recalls))
	})
}

func TestTakeWaitsForARecallRatherThanOverdraw(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, loans, recalls := full(t, 12)
		require.EqualValues(t, 4*mib, p.NewLoan().Take(t.Context(), 4*mib, 4*mib))
		require.Empty(t, recalled(recalls))
		go func() {
			<-recalls[0]
			loans[0].Return(10 * mib)
		}()
		require.EqualValues(t, 6*mib, p.NewLoan().Take(t.Context(), mib, 100*mib))
		now, peak := p.Held()
		require.Equal(t, []int64{12 * mib, 16 * mib}, []int64{now, peak})
	})
}

func TestTakeGivesUpOnALoanThatIsBlocked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, _, _ := full(t, 12)
		start := time.Now() // on the bubble's own clock
		ended, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		require.EqualValues(t, 5*mib, p.NewLoan().Take(ended, 5*mib, 5*mib))
		require.Equal(t, time.Millisecond, time.Since(start))
		for range 3 {
			require.EqualValues(t, mib, p.NewLoan().Take(t.Context(), mib, 2*mib))
			require.Equal(t, time.Second, time.Since(start))
		}
	})
}
