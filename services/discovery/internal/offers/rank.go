package offers

import (
	"cmp"
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
)

// ranked returns the copies on offer: the latest version first, and within a
// version the content that most peers hold. signed is nil while no key is trusted.
func (x *Index) ranked(id string) (copies []*gameCopy, signed map[content][]manifest.Signature) {
	if len(x.trusted) > 0 {
		signed = x.signed(id)
	}
	holders := map[content]int{}
	for _, c := range x.copies[id] {
		if signed == nil || signed[c.content] != nil {
			copies = append(copies, c)
			// Copies that are still being hashed are not known to agree, and come last.
			if c.hash != "" {
				holders[c.content]++
			}
		}
	}
	slices.SortFunc(copies, func(a, b *gameCopy) int {
		return cmp.Or(
			cmp.Compare(b.version, a.version),
			cmp.Compare(holders[b.content], holders[a.content]),
			cmp.Compare(a.hash, b.hash),
			cmp.Compare(a.peerID, b.peerID),
		)
	})
	return copies, signed
}

func (x *Index) offer(id string, copies []*gameCopy) contract.Offer {
	best := copies[0]
	offer := contract.Offer{ID: id, LatestVersion: best.version, ManifestHash: best.hash, PeerCount: len(copies), Signed: len(x.trusted) > 0}
	// No hash covers the title or the stated size, so the holders of the best copy vote.
	type label struct {
		title string
		size  int64
	}
	votes, mostVotes := map[label]int{}, 0
	latest, disagree := 0, false
	for ; latest < len(copies) && copies[latest].version == best.version; latest++ {
		c := copies[latest]
		if c.hash != best.hash {
			disagree = disagree || c.hash != ""
			continue
		}
		vote := label{c.title, c.size}
		if votes[vote]++; votes[vote] > mostVotes {
			mostVotes, offer.Title, offer.Size = votes[vote], c.title, c.size
		}
	}
	if disagree && !offer.Signed {
		offer.Warnings = append(offer.Warnings, contract.CopiesDisagree)
	}
	if latest == 1 && len(copies) > 1 && !offer.Signed {
		offer.Warnings = append(offer.Warnings, contract.LoneNewer)
	}
	return offer
}
