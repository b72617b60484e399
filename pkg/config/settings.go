// Package config gives a node its settings: from flags, then LANSPREAD_*
// variables, then config.yaml in the state folder, which is read again when it
// changes.
package config

import (
	"github.com/lanspread/lanspread/pkg/bus"
)

// Default ports. Each gives way to a free one, unless a setting names it.
const (
	PeerPort = 7478
	HTTPPort = 7477
)

// Settings is one consistent reading of all settings. Its paths are absolute.
type Settings struct {
	Name string `mapstructure:"name"`
	// Language is de, en or fr, or empty until the player chooses.
	Language string `mapstructure:"language"`
	Games    string `mapstructure:"games"`
	// Listen and HTTP are HOST:PORT, or empty for the default.
	Listen    string   `mapstructure:"listen"`
	HTTP      string   `mapstructure:"http"`
	Peers     []string `mapstructure:"peers"`
	NoMDNS    bool     `mapstructure:"no_mdns"`
	NoBrowser bool     `mapstructure:"no_browser"`
	// Lane is auto or quic.
	Lane  string `mapstructure:"lane"`
	Party string `mapstructure:"party"`

	Catalog struct {
		// File is empty for the ETI launcher's catalog in the games folder.
		File      string `mapstructure:"file"`
		FromPeers bool   `mapstructure:"from_peers"`
	} `mapstructure:"catalog"`
	Library struct {
		HashWorkers int `mapstructure:"hash_workers"`
	} `mapstructure:"library"`
	Installer struct {
		Parallel int `mapstructure:"parallel"`
		// Runner starts Windows programs on Linux and macOS.
		Runner string `mapstructure:"runner"`
	} `mapstructure:"installer"`
	// Transfer's limits are in Mbit/s, and zero means none.
	Transfer struct {
		Relay             bool    `mapstructure:"relay"`
		UploadMbit        float64 `mapstructure:"upload_mbit"`
		DownloadMbit      float64 `mapstructure:"download_mbit"`
		PlayingUploadMbit float64 `mapstructure:"playing_upload_mbit"`
	} `mapstructure:"transfer"`
	// Public is the read-only page for guests, which is off while Listen is empty.
	Public struct {
		Listen string `mapstructure:"listen"`
		// Clients is a folder of client archives that guests may download.
		Clients string `mapstructure:"clients"`
	} `mapstructure:"public"`
	Bus bus.Remote `mapstructure:"bus"`
	Log struct {
		Level  string `mapstructure:"level"`
		Format string `mapstructure:"format"`
	} `mapstructure:"log"`
}
