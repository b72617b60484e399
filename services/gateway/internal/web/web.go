// Package web holds the pages, which are embedded as written: the launcher
// (index.html), and the public listener's guest.html and wall.html.
package web

import (
	"embed"
	"io/fs"
)

//go:embed pages
var files embed.FS

// Pages has the pages at its root, beside their scripts and styles. None holds data or a secret.
var Pages, _ = fs.Sub(files, "pages") // Sub fails only for a malformed name.
