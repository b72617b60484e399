package node

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/suggest"
)

// partyKey can be written and never read.
const partyKey = "party"

// shown names each setting that may leave the node, so that a new secret stays in.
func shown(s config.Settings) map[string]any {
	return map[string]any{
		"name": s.Name, "language": s.Language, "games": s.Games, "no_browser": s.NoBrowser,
		"listen": s.Listen, "peers": append([]string{}, s.Peers...), "no_mdns": s.NoMDNS, "lane": s.Lane,
		"catalog.file": s.Catalog.File, "catalog.from_peers": s.Catalog.FromPeers,
		"library.hash_workers": s.Library.HashWorkers,
		"installer.parallel":   s.Installer.Parallel, "installer.runner": s.Installer.Runner,
		"transfer.relay": s.Transfer.Relay, "transfer.upload_mbit": s.Transfer.UploadMbit,
		"transfer.download_mbit": s.Transfer.DownloadMbit, "transfer.playing_upload_mbit": s.Transfer.PlayingUploadMbit,
		"public.listen": s.Public.Listen, "public.clients": s.Public.Clients,
	}
}

// Settings returns the settings that the API can change.
func (n *Node) Settings() client.Settings {
	current := n.env.Settings.Get()
	settings := client.Settings{Values: shown(current), Fixed: n.env.Settings.Overrides(), HasParty: current.Party != ""}
	maps.DeleteFunc(settings.Fixed, func(key, _ string) bool { return key != partyKey && settings.Values[key] == nil })
	if err := n.env.Settings.Err(); err != nil {
		settings.Problem = err.Error()
	}
	return settings
}

// Configure stores changes in config.yaml, where every service finds them.
func (n *Node) Configure(changes map[string]any) (client.Settings, error) {
	allowed := append(slices.Sorted(maps.Keys(shown(config.Settings{}))), partyKey)
	for key := range changes {
		if slices.Contains(allowed, key) {
			continue
		}
		if meant := suggest.Closest(key, allowed); meant != "" {
			return client.Settings{}, bus.Errorf(contract.Invalid, "the API has no setting %.80q; did you mean %s?", key, meant)
		}
		return client.Settings{}, bus.Errorf(contract.Invalid, "the API has no setting %.80q; it has %s", key, strings.Join(allowed, ", "))
	}
	if games, _ := changes["games"].(string); filepath.IsAbs(games) {
		if err := canBeFolder(games); err != nil {
			return client.Settings{}, bus.Errorf(contract.Invalid, "games: %v", err)
		}
	}
	if err := n.env.Settings.Update(changes); err != nil {
		return client.Settings{}, bus.Errorf(contract.Invalid, "%v", err)
	}
	n.publishOwn()
	return n.Settings(), nil
}

// canBeFolder refuses a path through a file, or on a drive that is not there.
func canBeFolder(path string) error {
	for dir := filepath.Clean(path); ; dir = filepath.Dir(dir) {
		info, err := os.Stat(dir)
		switch {
		case err == nil && info.IsDir():
			return nil
		case err == nil:
			return fmt.Errorf("%s is a file, not a folder", dir)
		case dir == filepath.Dir(dir):
			return fmt.Errorf("%s cannot be reached", dir)
		}
	}
}

// GamesDir returns the games folder.
func (n *Node) GamesDir() string { return n.env.Settings.Get().Games }
