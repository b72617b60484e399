package roster

import (
	"context"
	"crypto/ed25519"
	"slices"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/services/discovery/internal/trust"
)

func (r *Roster) trust(_ context.Context, request contract.TrustRequest) (contract.Peer, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	organisers := slices.Clone(r.organisers)
	at := slices.IndexFunc(organisers, func(o trust.Organiser) bool { return identity.PeerID(o.Key) == request.PeerID })
	var organiser trust.Organiser
	switch p, here := r.present[request.PeerID]; {
	case at >= 0:
		organiser, organisers = organisers[at], slices.Delete(organisers, at, at+1)
	case here:
		organiser = trust.Organiser{Key: p.link.Key, Name: p.link.Name}
	case request.PeerID == r.env.Identity.PeerID:
		organiser = trust.Organiser{Key: r.env.Identity.Public(), Name: r.env.Settings.Get().Name}
	default:
		return contract.Peer{}, bus.Errorf(contract.NotFound, "no peer with the ID %.64q is here", request.PeerID)
	}
	if request.Trusted {
		organisers = append(organisers, organiser)
	}
	if err := trust.Save(r.env.State, organisers); err != nil {
		return contract.Peer{}, err
	}
	r.setOrganisers(organisers)
	r.publish()
	if row, here := r.peersTable.Get(request.PeerID); here {
		return row, nil
	}
	return contract.Peer{PeerID: request.PeerID, Name: organiser.Name, Label: organiser.Name, Fingerprint: identity.Fingerprint(organiser.Key), Trusted: request.Trusted}, nil
}

func (r *Roster) setOrganisers(organisers []trust.Organiser) {
	var keys []ed25519.PublicKey
	for _, organiser := range organisers {
		keys = append(keys, organiser.Key)
	}
	// An organiser who trusts a colleague still accepts what it signed itself.
	if len(keys) > 0 && !slices.ContainsFunc(keys, func(key ed25519.PublicKey) bool { return key.Equal(r.env.Identity.Public()) }) {
		keys = append(keys, r.env.Identity.Public())
	}
	r.organisers = organisers
	r.index.Trust(keys)
	r.keysTable.Replace(trustedRows(organisers))
}

func trustedRows(organisers []trust.Organiser) map[string]contract.TrustedKey {
	rows := map[string]contract.TrustedKey{}
	for _, organiser := range organisers {
		id := identity.PeerID(organiser.Key)
		rows[id] = contract.TrustedKey{PeerID: id, Name: organiser.Name, Fingerprint: identity.Fingerprint(organiser.Key)}
	}
	return rows
}
