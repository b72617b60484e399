package walk

import (
	"fmt"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/library/internal/disk"
)

const maxPinSignatures = 16

// Pin is what library needs of a game's pinned manifest.
type Pin struct {
	Size    int64 `json:"size"`
	ModTime int64 `json:"mod_time"`
	// Fault says why the pin is of no use. The fields below are then empty.
	Fault      string               `json:"fault,omitempty"`
	Title      string               `json:"title,omitempty"`
	Program    string               `json:"program,omitempty"`
	Added      bool                 `json:"added,omitempty"`
	Signatures []manifest.Signature `json:"signatures,omitempty"`
}

// Usable reports whether there is a sound pin.
func (p *Pin) Usable() bool { return p != nil && p.Fault == "" }

// Pin returns the game's pin, or nil without one. A pin can be large, so known is
// returned while the file has its size and time.
func (w *Walker) Pin(top Top, known *Pin) (*Pin, error) {
	if top.Pin == nil {
		return nil, nil
	}
	info, err := top.Pin.Info()
	if err != nil {
		return nil, err
	}
	pin := &Pin{Size: info.Size(), ModTime: info.ModTime().UnixNano()}
	if known.Usable() && known.Size == pin.Size && known.ModTime == pin.ModTime {
		return known, nil
	}
	if pin.Size > manifest.MaxPinBytes {
		pin.Fault = fmt.Sprintf("the stored manifest is larger than the limit of %d MiB", manifest.MaxPinBytes>>20)
		return pin, nil
	}
	data, err := disk.ReadFile(w.disk, top.Dir, top.Pin.Name(), manifest.MaxPinBytes)
	if err != nil {
		return nil, err
	}
	switch stored, err := manifest.DecodePin(data); {
	case err != nil:
		pin.Fault = err.Error()
	case stored.Manifest.ID != top.ID:
		pin.Fault = fmt.Sprintf("the stored manifest is that of the game %s", stored.Manifest.ID)
	default:
		pin.Title, pin.Program, pin.Added = stored.Title, stored.Manifest.Program, stored.Added
		pin.Signatures = append(pin.Signatures, stored.Signatures[:min(len(stored.Signatures), maxPinSignatures)]...)
	}
	return pin, nil
}
