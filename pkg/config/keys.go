package config

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// key describes one setting.
type key struct {
	name     string
	fallback any
	parse    parser
	// flag is also a second name for the setting in the file and the environment.
	flag, usage string
	// isPath values are relative to the state folder in the file, and to the
	// working folder elsewhere.
	isPath bool
}

var keys = []key{
	{name: "name", fallback: hostName(), parse: text(64), flag: "name", usage: "`NAME` that other players see (default: this PC's)"},
	{name: "language", fallback: "", parse: oneOf("de", "en", "fr")},
	{name: "games", fallback: "games", parse: text(4096), isPath: true, flag: "games", usage: "`DIR` that holds the games (default: games in the state folder)"},
	{name: "listen", fallback: "", parse: listenAddress(PeerPort, ""), flag: "listen", usage: "`ADDR` for peers (default :7478, or a free port)"},
	{name: "http", fallback: "", parse: listenAddress(HTTPPort, "127.0.0.1"), flag: "http", usage: "`ADDR` of the page and the API (default 127.0.0.1:7477, or a free port)"},
	{name: "peers", fallback: []string{}, parse: peerAddresses, flag: "peer", usage: "`HOST[:PORT]` of a peer, for networks with no multicast; repeatable"},
	{name: "no_mdns", fallback: false, parse: boolean, flag: "no-mdns", usage: "do not announce or look for peers by multicast"},
	{name: "no_browser", fallback: false, parse: boolean, flag: "no-browser", usage: "do not open the page"},
	{name: "lane", fallback: "auto", parse: oneOf("auto", "quic"), flag: "lane", usage: "`auto|quic`: auto moves chunks to TCP where that is clearly faster (default auto)"},
	{name: "party", fallback: "", parse: text(1024), flag: "party", usage: "`PHRASE` that every peer must share"},
	{name: "catalog.file", fallback: "", parse: text(4096), isPath: true, flag: "catalog", usage: "ETI catalog `FILE` (default: eti_launcher/update/game.db in the games folder)"},
	{name: "catalog.from_peers", fallback: true, parse: boolean},
	{name: "library.hash_workers", fallback: 2, parse: integer(1, 4)},
	{name: "installer.parallel", fallback: 2, parse: integer(1, 16)},
	{name: "installer.runner", fallback: "wine", parse: text(4096)},
	{name: "transfer.relay", fallback: true, parse: boolean},
	{name: "transfer.upload_mbit", fallback: 0.0, parse: megabits},
	{name: "transfer.download_mbit", fallback: 0.0, parse: megabits},
	{name: "transfer.playing_upload_mbit", fallback: 100.0, parse: megabits},
	{name: "public.listen", fallback: "", parse: listenAddress(80, "")},
	{name: "public.clients", fallback: "", parse: text(4096), isPath: true},
	{name: "bus.url", fallback: "", parse: text(4096), flag: "bus", usage: "`URL` of an existing NATS server or cluster"},
	{name: "bus.credentials", fallback: "", parse: text(4096), isPath: true},
	{name: "bus.ca", fallback: "", parse: text(4096), isPath: true},
	{name: "bus.cert", fallback: "", parse: text(4096), isPath: true},
	{name: "bus.key", fallback: "", parse: text(4096), isPath: true},
	{name: "log.level", fallback: "info", parse: oneOf("debug", "info", "warn", "error")},
	{name: "log.format", fallback: "text", parse: oneOf("text", "json")},
}

// AddFlags declares the flags of the commands that run a node.
func AddFlags(flags *pflag.FlagSet) {
	for _, k := range keys {
		if k.flag == "" {
			continue
		}
		switch k.fallback.(type) {
		case bool:
			flags.Bool(k.flag, false, k.usage)
		case []string:
			flags.StringArray(k.flag, nil, k.usage)
		default:
			flags.String(k.flag, "", k.usage)
		}
	}
}

func findKey(name string) (key, bool) {
	name = strings.ReplaceAll(strings.ToLower(name), "-", "_")
	index := slices.IndexFunc(keys, func(k key) bool { return name != "" && (k.name == name || k.flag == name) })
	if index < 0 {
		return key{}, false
	}
	return keys[index], true
}

// override returns what a flag or the environment says for a setting, and which.
func (k key) override(flags *pflag.FlagSet) (value, source string) {
	if flag := flags.Lookup(k.flag); flag != nil && flag.Changed {
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			return strings.Join(list.GetSlice(), ","), "--" + k.flag
		}
		return flag.Value.String(), "--" + k.flag
	}
	for _, name := range []string{k.name, k.flag} {
		variable := "LANSPREAD_" + strings.NewReplacer(".", "_", "-", "_").Replace(strings.ToUpper(name))
		if value := os.Getenv(variable); value != "" {
			return value, variable
		}
	}
	return "", ""
}

func hostName() string {
	name, err := os.Hostname()
	if err != nil || name == "" {
		return "Player"
	}
	name, _, _ = strings.Cut(name, ".")
	return name
}
