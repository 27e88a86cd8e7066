package blob

// account tells, in fixed memory, whether the tokens that lengths promise are those
// that postings claim.
type account struct {
	unclaimed int64
	// fingerprint sums a hash of each unclaimed token's key.
	fingerprint uint64
}

func (a *account) credit(key uint64, tokens uint32) {
	a.unclaimed += int64(tokens)
	a.fingerprint += mix(key) * uint64(tokens)
}

func (a *account) debit(key uint64, tokens uint32) {
	a.unclaimed -= int64(tokens)
	a.fingerprint -= mix(key) * uint64(tokens)
}

func (a *account) balances(mayLackTerms bool) bool {
	if a.unclaimed > 0 {
		return mayLackTerms
	}
	return a.unclaimed == 0 && a.fingerprint == 0
}

func mix(key uint64) uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	h := (key + 1) * goldenRatio
	return h ^ h>>29
}

// mayLackTerms reports whether tokens may be left unclaimed. They are where common
// terms were dropped, and a format that does not record that cannot rule it out.
func (f Format) mayLackTerms(p Pruning) bool { return p.MaxDocShare > 0 || !f.traits().RecordsSchema }
