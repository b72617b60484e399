// Package guard keeps other web pages, other hosts and other users of this PC
// from driving the node.
package guard

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/lanspread/lanspread/services/gateway/internal/problem"
)

// MaxBody is the size of the largest request body.
const MaxBody = 64 << 10

var headers = map[string]string{
	"Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; " +
		"form-action 'none'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
	"X-Content-Type-Options":       "nosniff",
	"Cross-Origin-Resource-Policy": "same-origin",
	"Referrer-Policy":              "no-referrer",
	"Cache-Control":                "no-store",
}

// Strict adds the headers that confine a page, and refuses a large body.
func Strict(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range headers {
			w.Header().Set(name, value)
		}
		if r.ContentLength > MaxBody {
			drain(w, r)
			TooLarge().ServeHTTP(w, r)
			return
		}
		r.Body = http.MaxBytesReader(w, r.Body, MaxBody)
		next.ServeHTTP(w, r)
	})
}

// drain lets a sender finish a body that is not far too large. Closing on unread
// data resets the connection, and on Windows that loses the refusal.
func drain(w http.ResponseWriter, r *http.Request) {
	if r.ContentLength <= 16*MaxBody && http.NewResponseController(w).SetReadDeadline(time.Now().Add(time.Second)) == nil {
		_, _ = io.Copy(io.Discard, r.Body) // It is refused however this ends.
	}
}

// TooLarge is the refusal of a body past the limit.
func TooLarge() *problem.Problem {
	return problem.New(http.StatusRequestEntityTooLarge, fmt.Sprintf("the request's body is larger than the limit of %d KiB", MaxBody>>10))
}

// SameOrigin refuses a request that names another host, as after DNS rebinding, or
// that another page made. names are host names of the node besides localhost.
func SameOrigin(names []string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !isOwnHost(r, names):
			problem.New(http.StatusForbidden, "the Host header does not name this node; use its address").ServeHTTP(w, r)
		case isForeignPage(r):
			problem.New(http.StatusForbidden, "requests from other web pages are refused").ServeHTTP(w, r)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOwnHost ignores the port, which a tunnel changes.
func isOwnHost(r *http.Request, names []string) bool {
	host := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
	ip, err := netip.ParseAddr(host)
	if err != nil {
		return host == "localhost" || slices.Contains(names, host)
	}
	local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return ip.IsLoopback() || ip.Unmap() == local.AddrPort().Addr().Unmap()
}

func isForeignPage(r *http.Request) bool {
	if origin, sent := r.Header["Origin"]; sent {
		return len(origin) != 1 || !strings.EqualFold(origin[0], "http://"+r.Host)
	}
	// Images and scripts are fetched with no Origin. A link to the page may be anywhere.
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && (r.URL.Path != "/" || r.Header.Get("Sec-Fetch-Dest") != "document")
}
