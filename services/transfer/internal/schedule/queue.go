package schedule

import "slices"

// Ledger is what a source has sent of one package, to anyone.
type Ledger struct{ sent bitset }

// NewLedger starts a ledger for a package of count chunks.
func NewLedger(count int) *Ledger { return &Ledger{newBitset(count)} }

// Queue holds the requests that wait on one stream of a source.
type Queue struct{ waiting []Pick }

// Len counts the waiting requests.
func (q *Queue) Len() int { return len(q.waiting) }

// Add puts a request at the end.
func (q *Queue) Add(pick Pick) { q.waiting = append(q.waiting, pick) }

// Remove takes out a request for a chunk, and reports whether there was one.
func (q *Queue) Remove(chunk int) bool {
	index := slices.IndexFunc(q.waiting, func(pick Pick) bool { return pick.Chunk == chunk })
	if index >= 0 {
		q.waiting = slices.Delete(q.waiting, index, index+1)
	}
	return index >= 0
}

// Take removes the request to answer next from a queue that is not empty. Unsent
// chunks go first: each is news to the whole room. It reports false for a
// request that is to be declined because its chunk has been sent.
func (q *Queue) Take(ledger *Ledger) (chunk int, send bool) {
	index := max(0, slices.IndexFunc(q.waiting, func(pick Pick) bool { return pick.IfUnsent || !ledger.sent.has(pick.Chunk) }))
	pick := q.waiting[index]
	q.waiting = slices.Delete(q.waiting, index, index+1)
	return pick.Chunk, ledger.sent.set(pick.Chunk, true) || !pick.IfUnsent
}
