package store

func (s *Store) markVerified(number int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.verified[number] {
		return
	}
	s.verified[number] = true
	s.log = append(s.log, uint32(number))
	close(s.grown)
	s.grown = make(chan struct{})
}

// Since returns the verified chunks after the first known ones, in the order of
// their arrival, and a channel that is closed when there are more.
func (s *Store) Since(known int) ([]uint32, <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.log[known:], s.grown
}

// Locate gives the path below Dir that holds a verified chunk. The path is empty
// for version.ini, which VersionFile has.
func (s *Store) Locate(number int) (path string, verified bool) {
	if file := s.Chunk(number).File; file != s.versionFile {
		path = s.targets[file].Path
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return path, s.verified[number]
}
