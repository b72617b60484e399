package gamedir

import (
	"io/fs"
)

// Find returns the entry called name in any letter case. The exact spelling wins.
func Find(entries []fs.DirEntry, name string) (fs.DirEntry, bool) {
	var found fs.DirEntry
	folded := Fold(name)
	for _, entry := range entries {
		if entry.Name() == name {
			return entry, true
		}
		if found == nil && Fold(entry.Name()) == folded {
			found = entry
		}
	}
	return found, found != nil
}

// State is what the entries at a game's root say about it.
type State struct {
	// VersionName and LocalName are spelt as on disk, or as usual where absent.
	VersionName, LocalName string
	// Downloaded is true when version.ini is a regular file.
	Downloaded bool
	// Installed is true when local is a real folder, not a file or a link.
	Installed  bool
	HasArchive bool
}

// StateOf reads a game's state from the entries at its root.
func StateOf(entries []fs.DirEntry) State {
	state := State{VersionName: VersionFile, LocalName: LocalDir}
	if entry, ok := Find(entries, VersionFile); ok {
		state.VersionName, state.Downloaded = entry.Name(), entry.Type().IsRegular()
	}
	if entry, ok := Find(entries, LocalDir); ok {
		// A Windows junction is a folder with the irregular bit.
		state.LocalName, state.Installed = entry.Name(), entry.Type() == fs.ModeDir
	}
	for _, entry := range entries {
		state.HasArchive = state.HasArchive || !entry.IsDir() && IsArchive(entry.Name())
	}
	return state
}
