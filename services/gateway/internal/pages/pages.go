// Package pages serves the embedded web pages.
package pages

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"regexp"
	"strings"
	"time"

	"github.com/lanspread/lanspread/services/gateway/internal/problem"
	"github.com/lanspread/lanspread/services/gateway/internal/web"
)

// types are fixed here, because Windows' registry can call a script plain text.
var types = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
	".png":  "image/png",
}

// Handler serves the given pages by their paths, and the scripts, styles and
// images that all pages share.
func Handler(pages map[string]string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := cmp.Or(pages[r.URL.Path], strings.TrimPrefix(r.URL.Path, "/"))
		content, err := read(name)
		kind := types[path.Ext(name)]
		switch {
		case err != nil || kind == "" || path.Ext(r.URL.Path) == ".html":
			problem.New(http.StatusNotFound, "there is no such page").ServeHTTP(w, r)
		case r.Method != http.MethodGet && r.Method != http.MethodHead:
			w.Header().Set("Allow", "GET, HEAD")
			problem.New(http.StatusMethodNotAllowed, "a page can only be read").ServeHTTP(w, r)
		default:
			w.Header().Set("Content-Type", kind)
			w.Header().Set("Cache-Control", "no-cache")
			w.Header().Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(content)))
			http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
		}
	})
}

var styleImport = regexp.MustCompile(`(?m)^@import "([^"]+)";$`)

// read puts imported style sheets in place, because each request delays the first paint.
func read(name string) ([]byte, error) {
	content, err := fs.ReadFile(web.Pages, name)
	if path.Ext(name) != ".css" {
		return content, err
	}
	content = styleImport.ReplaceAllFunc(content, func(line []byte) []byte {
		imported, importErr := read(path.Join(path.Dir(name), string(styleImport.FindSubmatch(line)[1])))
		err = cmp.Or(err, importErr)
		return imported
	})
	return content, err
}
