package rawpeer

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"slices"

	"github.com/cloudflare/circl/group"
	"golang.org/x/crypto/argon2"
)

// proveParty sends its proof whatever the node's was, as an impostor would.
func (c *Conn) proveParty(stream io.ReadWriter, passphrase string) error {
	const label = "EXPORTER-lanspread-party-1"
	state := c.ConnectionState().TLS
	session, err := state.ExportKeyingMaterial(label, nil, 32)
	if err != nil {
		return err
	}
	g := group.Ristretto255
	secret := argon2.IDKey([]byte(passphrase), []byte(label), 2, 19456, 1, 32)
	x := g.RandomNonZeroScalar(rand.Reader)
	mine, _ := g.NewElement().Mul(g.HashToElement(slices.Concat(secret, session), []byte(label)), x).MarshalBinary()
	if _, err := stream.Write(Frame("PartyOffer", Object{"share": mine})); err != nil {
		return err
	}
	answer, err := Read(stream)
	if err != nil {
		return err
	}
	text, _ := answer.Body["share"].(string)
	theirs, _ := base64.StdEncoding.DecodeString(text)
	point := g.NewElement()
	if err := point.UnmarshalBinary(theirs); err != nil {
		return err
	}
	key, _ := g.NewElement().Mul(point, x).MarshalBinary()
	mac := hmac.New(sha256.New, key)
	mac.Write(slices.Concat(session, mine, theirs))
	_, err = stream.Write(Frame("PartyProof", Object{"proof": mac.Sum(nil)}))
	return err
}
