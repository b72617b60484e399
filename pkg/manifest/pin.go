package manifest

import (
	"fmt"

	"github.com/lanspread/lanspread/pkg/durable"
)

const (
	// PinVersion is the format of a stored Pin.
	PinVersion = 1
	// MaxPinBytes bounds a stored Pin.
	MaxPinBytes = 256 << 20
)

// Pin is the content of a game's gamedir.PinFile: the one manifest that its last
// download or add was made from. Installer writes it. Library reads the title,
// program and signatures from it, so that they outlive the index.
type Pin struct {
	durable.Format
	Title string `json:"title"`
	// Added marks a game that was packed on this PC, and so is in its catalog.
	Added      bool        `json:"added,omitempty"`
	Signatures []Signature `json:"signatures,omitempty"`
	Manifest   Manifest    `json:"manifest"`
}

// DecodePin parses and checks a stored pin. A newer format gives durable.ErrNewer.
func DecodePin(data []byte) (Pin, error) {
	var pin Pin
	err := durable.Decode(data, PinVersion, &pin)
	if err == nil {
		err = pin.Manifest.Check()
	}
	if err != nil {
		return Pin{}, fmt.Errorf("the stored manifest: %w", err)
	}
	return pin, nil
}
