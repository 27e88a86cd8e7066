package segment

// pooledBytes is what each small share starts with in a pool, and grows by.
const pooledBytes = 512 << 10

// joinPool charges the pool, if any, with the small shares.
func (w *writer) joinPool() {
	w.loan = w.options.pool().NewLoan()
	w.loan.Take(w.ctx, 3*pooledBytes, 3*pooledBytes)
}

// enlarge reports whether a small share could grow.
func (w *writer) enlarge(share *int64) bool {
	if *share+pooledBytes > w.budget.small || !w.loan.Borrow(pooledBytes) {
		return false
	}
	*share += pooledBytes
	return true
}

// settleWithPool follows a new segment. It gives back what the ids had borrowed, and
// borrows for the filters if they are full.
func (w *writer) settleWithPool() {
	if w.loan == nil {
		return
	}
	w.loan.Return(w.budget.pendingIDs - pooledBytes)
	w.budget.pendingIDs = pooledBytes
	if w.store.filterRoom.Load() < blockBytes && w.enlarge(&w.budget.filters) {
		w.store.filterRoom.Add(pooledBytes)
	}
}
