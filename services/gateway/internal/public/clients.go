package public

import (
	"errors"
	"fmt"
	"io/fs"
	"mime"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/lanspread/lanspread/services/gateway/internal/problem"
)

// downloadTimeout frees the connection of a guest who has stopped reading.
const downloadTimeout = 30 * time.Minute

// clientName keeps a wrongly chosen folder, such as the state folder, from being published.
var clientName = regexp.MustCompile(`(?i)^([^./\\:][^/\\:]*\.(zip|tar\.gz|tgz|tar\.xz|deb|rpm|exe|msi|dmg|pkg)|sha256sums(\.txt)?|checksums\.txt)$`)

// The first pattern that a file's name matches says what it is for.
var (
	systems = []label{
		{"darwin", regexp.MustCompile(`darwin|macos|\.dmg$|\.pkg$`)},
		{"windows", regexp.MustCompile(`windows|win64|\.exe$|\.msi$`)},
		{"linux", regexp.MustCompile(`linux|\.deb$|\.rpm$`)},
	}
	processors = []label{{"amd64", regexp.MustCompile(`amd64|x86_64|x64`)}, {"arm64", regexp.MustCompile(`arm64|aarch64`)}}
)

type label struct {
	name    string
	pattern *regexp.Regexp
}

func labelOf(file string, labels []label) string {
	for _, l := range labels {
		if l.pattern.MatchString(strings.ToLower(file)) {
			return l.name
		}
	}
	return ""
}

type download struct {
	Name string `json:"name"`
	URL  string `json:"url"`
	Size int64  `json:"size"`
	OS   string `json:"os"`
	Arch string `json:"arch"`
}

func listClients(dir string) ([]download, error) {
	downloads := []download{}
	if dir == "" {
		return downloads, errors.New("public.clients names no folder")
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return downloads, err
	}
	defer root.Close()
	entries, err := fs.ReadDir(root.FS(), ".")
	for _, entry := range entries {
		if info, ok := statClient(root, entry.Name()); ok {
			name := entry.Name()
			downloads = append(downloads, download{name, "/clients/" + url.PathEscape(name), info.Size(), labelOf(name, systems), labelOf(name, processors)})
		}
	}
	if err == nil && len(downloads) == 0 {
		err = fmt.Errorf("%s holds no archive of Lanspread", dir)
	}
	return downloads, err
}

func statClient(root *os.Root, name string) (fs.FileInfo, bool) {
	if !clientName.MatchString(name) {
		return nil, false
	}
	info, err := root.Stat(name)
	return info, err == nil && info.Mode().IsRegular()
}

func (s *site) serveClient(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	file, info, err := openClient(s.settings.Get().Public.Clients, name)
	if err != nil {
		problem.New(http.StatusNotFound, "there is no such client").ServeHTTP(w, r)
		return
	}
	defer file.Close()
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(downloadTimeout)) // The write would fail too.
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	http.ServeContent(w, r, name, info.ModTime(), file)
}

func openClient(dir, name string) (*os.File, fs.FileInfo, error) {
	if dir == "" {
		return nil, nil, fs.ErrNotExist
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, nil, err
	}
	defer root.Close()
	info, ok := statClient(root, name)
	if !ok {
		return nil, nil, fs.ErrNotExist
	}
	file, err := root.Open(name)
	return file, info, err
}
