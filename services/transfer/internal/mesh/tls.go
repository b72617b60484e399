package mesh

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/lanspread/lanspread/pkg/identity"
)

// alpn never changes: versions meet in Hello, where a mismatch can be explained.
const alpn = "lanspread"

// certificate only carries the key. Nobody reads its dates, so clocks do not matter.
func certificate(key ed25519.PrivateKey) (tls.Certificate, error) {
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1),
		NotBefore:    time.Unix(0, 0),
		NotAfter:     time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC),
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}, err
}

// ServerTLS accepts anyone who proves an Ed25519 key. Ask Admitted who it is.
func (m *Mesh) ServerTLS() *tls.Config { return m.ClientTLS("") }

// ClientTLS accepts only the holder of peerID's key, or any key if that is empty.
func (m *Mesh) ClientTLS(peerID string) *tls.Config {
	return &tls.Config{
		Certificates: []tls.Certificate{m.certificate},
		MinVersion:   tls.VersionTLS13,
		// A post-quantum exchange would double the cost of a room's thousands of handshakes.
		CurvePreferences:       []tls.CurveID{tls.X25519},
		NextProtos:             []string{alpn},
		ServerName:             alpn,
		ClientAuth:             tls.RequireAnyClientCert,
		SessionTicketsDisabled: true,
		InsecureSkipVerify:     true, //nolint:gosec // There is no authority; VerifyConnection checks the key.
		VerifyConnection: func(state tls.ConnectionState) error {
			key, err := keyOf(state)
			if err == nil && peerID != "" && identity.PeerID(key) != peerID {
				return fmt.Errorf("another node than %s answered", peerID)
			}
			return err
		},
	}
}

// Admitted returns the connected peer whose key a finished TLS handshake proved.
// What is granted on its word must end with the peer's Done.
func (m *Mesh) Admitted(state tls.ConnectionState) (*Peer, bool) {
	key, err := keyOf(state)
	if err != nil || !state.HandshakeComplete {
		return nil, false
	}
	peer, ok := m.Peer(identity.PeerID(key))
	if !ok || !peer.Key.Equal(key) {
		return nil, false
	}
	return peer, true
}

func keyOf(state tls.ConnectionState) (ed25519.PublicKey, error) {
	if len(state.PeerCertificates) == 1 {
		if key, ok := state.PeerCertificates[0].PublicKey.(ed25519.PublicKey); ok {
			return key, nil
		}
	}
	return nil, errors.New("the peer did not show one certificate with an Ed25519 key")
}
