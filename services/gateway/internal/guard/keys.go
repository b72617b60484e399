package guard

import (
	"crypto/rand"
	"crypto/subtle"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/lanspread/lanspread/services/gateway/internal/problem"
)

// maxCodes bounds the unused codes; the oldest goes first.
const maxCodes = 32

// Keys is the token, and the one-time codes that a browser trades for it. A code
// goes into a browser's command line and history, where the token must not.
type Keys struct {
	Token string

	mu    sync.Mutex
	codes []string
}

// Require lets only requests with the token through.
func (k *Keys) Require(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if bears(r.Header.Get("Authorization"), k.Token) {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("WWW-Authenticate", "Bearer")
		problem.New(http.StatusUnauthorized, "send the token from gateway.json as `Authorization: Bearer TOKEN`").ServeHTTP(w, r)
	})
}

// NewCode returns a code that Redeem accepts once.
func (k *Keys) NewCode() string {
	k.mu.Lock()
	defer k.mu.Unlock()
	code := rand.Text()
	k.codes = append(k.codes[max(0, len(k.codes)+1-maxCodes):], code)
	return code
}

// Redeem uses up the code in an Authorization header, and reports whether it was good.
func (k *Keys) Redeem(authorization string) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	before := len(k.codes)
	k.codes = slices.DeleteFunc(k.codes, func(code string) bool { return bears(authorization, code) })
	return len(k.codes) < before
}

func bears(authorization, secret string) bool {
	scheme, given, _ := strings.Cut(authorization, " ")
	return strings.EqualFold(scheme, "Bearer") && subtle.ConstantTimeCompare([]byte(strings.TrimSpace(given)), []byte(secret)) == 1
}
