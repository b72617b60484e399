package rar

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// nextVolume returns the path of the volume after v, or "" if the archive ends here.
func (s *set) nextVolume(v *volume, isVolume, announced bool) (string, error) {
	switch {
	case !isVolume && s.split:
		return "", v.cutShort()
	case !isVolume || !s.split && !announced:
		return "", nil
	}
	next, found, err := findNext(s.fsys, s.volumes[len(s.volumes)-1])
	if err == nil && !found {
		err = fmt.Errorf("%w: %s", archive.ErrMissingVolume, filepath.Base(next))
	}
	return next, err
}

// endWithoutMark is normal before RAR 3. Since then it is an archive that was
// cut between two members.
func (s *set) endWithoutMark(v *volume, isVolume bool) (string, error) {
	if s.modern || len(s.Members) == 0 {
		return "", v.cutShort()
	}
	next, err := s.nextVolume(v, isVolume, true)
	if !s.split && errors.Is(err, archive.ErrMissingVolume) {
		return "", nil
	}
	return next, err
}
