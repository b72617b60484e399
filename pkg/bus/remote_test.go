package bus

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/lanspread/lanspread/pkg/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func listening(t *testing.T, options *server.Options) *server.Server {
	options.Host, options.Port = "127.0.0.1", server.RANDOM_PORT
	s := must(start(options))
	t.Cleanup(s.Close)
	return s.nats
}

func saved(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(0, os.WriteFile(path, content, 0o600))
	return path
}

// selfSigned writes a certificate that is its own authority.
func selfSigned(t *testing.T) (cert, key string) {
	public, private, err := ed25519.GenerateKey(nil)
	must(0, err)
	template := &x509.Certificate{IPAddresses: []net.IP{{127, 0, 0, 1}}, NotAfter: time.Now().Add(time.Hour)}
	signed := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	return saved(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})),
		saved(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
}

func expectJoins(t *testing.T, remote Remote) {
	t.Helper()
	conn := join(t, remote.Endpoint(), "a")
	echo.Handle(conn, repeat)
	testkit.Eventually(t, "a call is answered", func() bool {
		got, _ := echo.Call(t.Context(), conn, "hello")
		return got == "hello"
	})
}

func expectRefusal(t *testing.T, remote Remote, cause string) {
	t.Helper()
	conn := join(t, remote.Endpoint(), "a")
	defer conn.Close()
	testkit.Eventually(t, "a call fails with "+cause, func() bool {
		_, err := echo.Call(t.Context(), conn, "")
		return CodeOf(err) == Unavailable && strings.Contains(strings.ToLower(err.Error()), cause)
	})
}

func TestWrongPasswordIsLoggedOnceAndNeverShown(t *testing.T) {
	s := listening(t, &server.Options{Username: "party", Password: "letmein"})
	wrong := Remote{URL: "nats://party:hunter2@" + s.Addr().String()}
	var log bytes.Buffer
	conn := must(wrong.Endpoint().Connect("a", "test", slog.New(slog.NewTextHandler(&log, nil))))
	testkit.Eventually(t, "it has tried several times", func() bool { return conn.nats.Stats().Reconnects >= 4 })
	conn.Close()
	conn.outage.mu.Lock()
	logged := log.String()
	conn.outage.mu.Unlock()
	if strings.Count(strings.ToLower(logged), "authorization violation") != 1 || strings.Contains(logged, "hunter2") {
		t.Errorf("logged:\n%s", logged)
	}
	expectRefusal(t, wrong, "authorization violation")

	unreadable := Remote{URL: "nats://party:hunter/2@" + s.Addr().String()}
	if _, err := unreadable.Endpoint().Connect("a", "test", testkit.Logger(t)); err == nil || !strings.Contains(err.Error(), "bus.url") || strings.Contains(err.Error(), "hunter") {
		t.Errorf("got %v", err)
	}
}

func TestCertificates(t *testing.T) {
	serverCert, serverKey := selfSigned(t)
	cert, key := selfSigned(t)
	config := must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: serverCert, KeyFile: serverKey, CaFile: cert, Verify: true}))
	url := "tls://" + listening(t, &server.Options{TLSConfig: config, TLSVerify: true}).Addr().String()
	expectJoins(t, Remote{URL: url, CA: serverCert, Cert: cert, Key: key})
	expectRefusal(t, Remote{URL: url, CA: serverCert}, "certificate required")
	expectRefusal(t, Remote{URL: url, CA: cert, Cert: cert, Key: key}, "unknown authority")
}

func TestCredentialsFile(t *testing.T) {
	operator, account := must(nkeys.CreateOperator()), must(nkeys.CreateAccount())
	accounts := &server.MemAccResolver{}
	must(0, accounts.Store(must(account.PublicKey()), must(jwt.NewAccountClaims(must(account.PublicKey())).Encode(operator))))
	url := listening(t, &server.Options{TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts}).ClientURL()
	issuedBy := func(issuer nkeys.KeyPair) string {
		user := must(nkeys.CreateUser())
		token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(issuer))
		return saved(t, must(jwt.FormatUserConfig(token, must(user.Seed()))))
	}
	expectJoins(t, Remote{URL: url, Credentials: issuedBy(account)})
	expectRefusal(t, Remote{URL: url, Credentials: issuedBy(must(nkeys.CreateAccount()))}, "authorization violation")
}
