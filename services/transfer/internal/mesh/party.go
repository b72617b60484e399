package mesh

import (
	"crypto/hmac"

	"github.com/lanspread/lanspread/services/transfer/internal/party"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// proveParty comes before Hello, so a stranger does not even learn the node's name.
func (h *handshake) proveParty() error {
	state := h.peer.conn.ConnectionState().TLS
	session, err := state.ExportKeyingMaterial(party.Label, nil, 32)
	if err != nil {
		return err
	}
	exchange := h.mesh.secret.Begin(session)
	if h.peer.Inbound {
		return h.answerParty(exchange)
	}
	return h.offerParty(exchange)
}

func (h *handshake) offerParty(exchange *party.Exchange) error {
	if err := wire.Write(h.stream, wire.TypePartyOffer, wire.Party{Share: exchange.Share}); err != nil {
		return err
	}
	var answer wire.Party
	if err := h.expect(wire.TypePartyAnswer, &answer); err != nil {
		return err
	}
	mine, theirs, err := exchange.Proofs(answer.Share)
	if err != nil || !hmac.Equal(answer.Proof, theirs) {
		return &Rejection{Reason: OtherParty}
	}
	return wire.Write(h.stream, wire.TypePartyProof, wire.Party{Proof: mine})
}

func (h *handshake) answerParty(exchange *party.Exchange) error {
	var offer, proof wire.Party
	if err := h.expect(wire.TypePartyOffer, &offer); err != nil {
		return err
	}
	mine, theirs, err := exchange.Proofs(offer.Share)
	if err != nil {
		return &Rejection{Reason: OtherParty}
	}
	if err := wire.Write(h.stream, wire.TypePartyAnswer, wire.Party{Share: exchange.Share, Proof: mine}); err != nil {
		return err
	}
	if err := h.expect(wire.TypePartyProof, &proof); err != nil {
		return err
	}
	if !hmac.Equal(proof.Proof, theirs) {
		return &Rejection{Reason: OtherParty}
	}
	return nil
}
