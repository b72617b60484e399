// Package gamedir knows the layout of the games folder: which names mean what,
// and what state a game's folder is in. Names match in any letter case, and
// the exact spelling wins.
package gamedir

import (
	"regexp"
	"slices"
	"strings"
)

// Names in the games folder.
const (
	// DataDir holds the index, locks and set-aside saves.
	DataDir = ".lanspread"
	// LauncherDir is the ETI launcher's own folder, and no game.
	LauncherDir = "eti_launcher"
)

// Names in one game's folder.
const (
	VersionFile      = "version.ini"
	VersionTemp      = ".version.ini.tmp"
	VersionDiscarded = ".version.ini.discarded"
	LocalDir         = "local"
	StagingDir       = ".local.installing"
	BackupDir        = ".local.backup"
	IntentFile       = ".lanspread.json"
	// PinFile holds the manifest that the last download or add was made from.
	PinFile = ".lanspread_manifest.json"
	// IncomingDir holds a download's files, other than archives, until it commits.
	IncomingDir = ".lanspread_incoming"
	// WriteLockFile is locked by whichever process writes the package.
	WriteLockFile = ".lanspread_lock"

	StartScript  = "game_start.cmd"
	SetupScript  = "game_setup.cmd"
	ServerScript = "server_start.cmd"
	// OldScriptPrefix, before a script's name, is the copy that belongs to the install
	// while a newer package waits to be unpacked. It is run in the script's place.
	// An empty one means that the install has no such script.
	OldScriptPrefix = ".lanspread_old_"
)

// Names in an install, its staging folder or its backup.
const (
	OwnedMarker = ".lanspread_owned"
	ReceiptFile = ".lanspread_receipt.json"
)

// IsReserved reports whether a name at a game's root belongs to the install or
// to Lanspread, and so never to the package.
func IsReserved(name string) bool {
	name = Fold(name)
	return name == LocalDir || hasAnyPrefix(name, ".local.", ".version.ini.", ".lanspread")
}

// IsOwn reports whether a path in an install is Lanspread's, as the receipt is, and
// so neither the package's nor the player's.
func IsOwn(path string) bool {
	return strings.HasPrefix(path, ".") && strings.HasPrefix(Fold(path), ".lanspread")
}

// IsLeftover reports whether a name, at any depth, was left by another tool and
// is no part of a package.
func IsLeftover(name string) bool {
	name = Fold(name)
	switch name {
	case ".ouisync", ".compatdata", ".stfolder", ".softlan_game_installed", "thumbs.db", "desktop.ini", ".ds_store":
		return true
	}
	return hasAnyPrefix(name, ".sync", "__rar_", ".nll-", ".llng-") || strings.HasSuffix(name, ".rsls")
}

// IsUnfinished reports whether Resilio is still filling the named file. A
// folder that holds one is not a whole package.
func IsUnfinished(name string) bool {
	return strings.HasSuffix(Fold(name), ".!sync")
}

var archiveName = regexp.MustCompile(`^[^/]+\.(eti|[r-z][0-9][0-9])$`)

// IsArchive reports whether a package path is an archive or a volume of one.
func IsArchive(path string) bool {
	return archiveName.MatchString(Fold(path))
}

func hasAnyPrefix(name string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}
