package node

import (
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
)

// warningsOf adds what the player's own copy shows. Discovery compares only peers.
func warningsOf(local contract.Game, offer contract.Offer) (warnings []string) {
	all := slices.Clone(offer.Warnings)
	if !offer.Signed && (local.Downloaded || local.Installed) {
		bothHashed := local.ManifestHash != "" && offer.ManifestHash != ""
		if local.Downloaded && local.Version == offer.LatestVersion && bothHashed && local.ManifestHash != offer.ManifestHash {
			all = append(all, contract.CopiesDisagree)
		}
		if offer.PeerCount == 1 && offer.LatestVersion > max(local.Version, local.InstalledVersion) {
			all = append(all, contract.LoneNewer)
		}
	}
	for _, warning := range all {
		warnings = append(warnings, string(warning))
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}
