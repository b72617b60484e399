// Package party proves that two nodes know one passphrase, and shows it to neither.
//
// The exchange follows CPace: a Diffie-Hellman exchange in ristretto255 whose
// generator is hashed from the passphrase and the TLS session. An impostor
// learns whether one guess was right, and a relay's two sessions do not match.
// The passphrase is stretched with Argon2id first, as a second line of defence.
package party

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"slices"

	"github.com/cloudflare/circl/group"
	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// Label is the protocol's salt, domain tag and TLS exporter label.
const Label = "EXPORTER-lanspread-party-1"

// Secret is a stretched passphrase.
type Secret []byte

// Stretch returns nil for an empty passphrase. An umlaut counts the same however
// the keyboard composed it.
func Stretch(passphrase string) Secret {
	if passphrase == "" {
		return nil
	}
	return argon2.IDKey([]byte(norm.NFC.String(passphrase)), []byte(Label), 2, 19<<10, 1, 32)
}

// Exchange is one side of one handshake.
type Exchange struct {
	// Share is sent to the other side.
	Share []byte

	session []byte
	scalar  group.Scalar
}

// Begin starts an exchange within the TLS session that exported session.
func (s Secret) Begin(session []byte) *Exchange {
	generator := group.Ristretto255.HashToElement(slices.Concat(s, session), []byte(Label))
	scalar := group.Ristretto255.RandomNonZeroScalar(rand.Reader)
	return &Exchange{encode(group.Ristretto255.NewElement().Mul(generator, scalar)), session, scalar}
}

// Proofs returns what to send, and what the other side must send. Each names its
// sender's share first, so one cannot be echoed back as the other.
func (e *Exchange) Proofs(share []byte) (mine, theirs []byte, err error) {
	point := group.Ristretto255.NewElement()
	if len(share) != len(e.Share) || point.UnmarshalBinary(share) != nil || point.IsIdentity() || slices.Equal(share, e.Share) {
		return nil, nil, errors.New("the share is not a usable group element")
	}
	key := encode(group.Ristretto255.NewElement().Mul(point, e.scalar))
	prove := func(sender, receiver []byte) []byte {
		mac := hmac.New(sha256.New, key)
		mac.Write(slices.Concat(e.session, sender, receiver))
		return mac.Sum(nil)
	}
	return prove(e.Share, share), prove(share, e.Share), nil
}

func encode(point group.Element) []byte {
	data, _ := point.MarshalBinary() // Every element has an encoding.
	return data
}
