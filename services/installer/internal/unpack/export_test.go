package unpack

import "github.com/lanspread/lanspread/services/installer/internal/disk"

// BuiltIn returns the unpacker that needs no other program.
func BuiltIn(fsys disk.FS) Unpacker { return &unpacker{fsys: fsys, builtIn: true} }

// Unrar returns the unpacker that has program decode every RAR archive.
func Unrar(fsys disk.FS, program string) Unpacker {
	return &unpacker{fsys: fsys, findUnrar: func() string { return program }}
}
