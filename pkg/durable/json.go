package durable

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
)

// ErrNewer marks a file whose format this release does not know yet.
var ErrNewer = errors.New("it was written by a newer Lanspread; upgrade to use it")

// Format is embedded in every stored JSON document.
type Format struct {
	SchemaVersion int `json:"schema_version"`
}

// Decode parses a stored document into v, unless its format is newer than known.
func Decode(data []byte, known int, v any) error {
	var format Format
	if err := json.Unmarshal(data, &format); err != nil {
		return err
	}
	if format.SchemaVersion > known {
		return fmt.Errorf("format %d: %w", format.SchemaVersion, ErrNewer)
	}
	return json.Unmarshal(data, v)
}

// ReadJSON is Decode for a file. A missing one gives fs.ErrNotExist.
func ReadJSON(path string, known int, v any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := Decode(data, known, v); err != nil {
		return fmt.Errorf("read %s: %w", path, err)
	}
	return nil
}

// WriteJSON stores v, unless path holds a document of a newer format than known.
func WriteJSON(path string, known int, v any) error {
	if err := ReadJSON(path, known, &Format{}); errors.Is(err, ErrNewer) {
		return err
	}
	data, err := json.MarshalIndent(v, "", "  ")
	if err != nil {
		return err
	}
	return WriteFile(path, append(data, '\n'))
}
