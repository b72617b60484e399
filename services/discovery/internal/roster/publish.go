package roster

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lanspread/lanspread/pkg/contract"
)

// publish needs r.mu.
func (r *Roster) publish() {
	bearers := map[string]int{looks(r.env.Settings.Get().Name): 1}
	for _, p := range r.present {
		bearers[looks(p.link.Name)]++
	}
	rows := make(map[string]contract.Peer, len(r.present))
	for id, p := range r.present {
		row := contract.Peer{PeerID: id, Name: p.link.Name, Label: p.link.Name, Address: p.link.Address.String(), Fingerprint: p.fingerprint, Speeds: p.link.Speeds}
		if name := looks(row.Name); bearers[name] > 1 || name == "" {
			row.Label = strings.TrimSpace(row.Name + " (" + id[:6] + ")")
		}
		row.GameCount = r.index.Count(id)
		_, row.Trusted = r.keysTable.Get(id)
		rows[id] = row
	}
	r.offersTable.Apply(r.index.Changes())
	r.peersTable.Replace(rows)
	close(r.published)
	r.published = make(chan struct{})
}

// looks is equal for names that people would take for one.
func looks(name string) string {
	return strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(name))), " ")
}
