package scan

// Away says why the games folder is out of reach, or returns nil.
func (s *Scanner) Away() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.away
}

// SetAway keeps every game's rows, and offers none. There is no way back: when the
// folder returns, it gets a new Scanner.
func (s *Scanner) SetAway(cause error) {
	s.mu.Lock()
	s.away = cause
	s.mu.Unlock()
	for id := range s.Index.Records() {
		s.Hashing.Remove(id)
		s.show(id)
	}
}

// Retry looks again for what was out of reach. It does not wait.
func (s *Scanner) Retry() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.unlisted != nil {
		signal(s.lost)
		return
	}
	for id, g := range s.games {
		if g.unreachable != nil {
			s.looks.Ask(id, request{mode: strict})
		}
	}
}
