package gamedir

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
)

// InstalledVersion returns the package version in the receipt of the install at
// local, or "" where there is none. A receipt gives "version" ahead of its list
// of files, which is not read.
func InstalledVersion(local string) string {
	file, err := os.Open(filepath.Join(local, ReceiptFile))
	if err != nil {
		return ""
	}
	defer file.Close()
	decoder := json.NewDecoder(io.LimitReader(file, 4096))
	if _, err := decoder.Token(); err != nil {
		return ""
	}
	for {
		key, err := decoder.Token()
		var value any
		if err != nil || decoder.Decode(&value) != nil {
			return ""
		}
		if version, ok := value.(string); ok && key == "version" {
			return version
		}
	}
}
