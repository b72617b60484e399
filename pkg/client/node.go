package client

// Status is the node as a whole.
type Status struct {
	PeerID      string `json:"peer_id"`
	Name        string `json:"name"`
	Version     string `json:"version"`
	OS          string `json:"os" doc:"windows, linux or darwin."`
	Address     string `json:"address" doc:"Where it listens for peers."`
	Fingerprint string `json:"fingerprint" doc:"Its key, in a form that people can compare."`
	GamesDir    string `json:"games_dir"`
	PublicURL   string `json:"public_url,omitempty" doc:"The public page, while that is on."`
	FirstStart  bool   `json:"first_start" doc:"The player has yet to choose a name, language or games folder."`

	Indexing bool     `json:"indexing" doc:"A scan or hashing is unfinished."`
	Activity string   `json:"activity" doc:"scanning, hashing or empty."`
	Progress Progress `json:"progress" doc:"Games while scanning, bytes while hashing."`

	Split    bool      `json:"split" doc:"Each service is a process, so quit ends the gateway alone."`
	Healthy  bool      `json:"healthy" doc:"All five services answer."`
	Services []Service `json:"services"`
}

// Service is one of the node's five services.
type Service struct {
	Name    string `json:"name"`
	Up      bool   `json:"up"`
	Version string `json:"version,omitempty"`
	PID     int    `json:"pid,omitempty"`
	Problem string `json:"problem,omitempty" doc:"Why it counts as down."`
}

// Peer is another node. Its name is a stranger's text, and need not be unique.
type Peer struct {
	PeerID      string `json:"peer_id"`
	Name        string `json:"name"`
	Label       string `json:"label" doc:"The name, with the start of the peer ID where another PC has it too."`
	Address     string `json:"address"`
	GameCount   int    `json:"game_count"`
	Fingerprint string `json:"fingerprint"`
	Trusted     bool   `json:"trusted" doc:"Its key is trusted to sign packages."`
}

// Finding is one line of doctor's report.
type Finding struct {
	Service  string `json:"service"`
	Code     string `json:"code" doc:"Stable; front ends translate by it."`
	Severity string `json:"severity" doc:"info, warning or problem."`
	Subject  string `json:"subject,omitempty" doc:"The game, folder, interface or peer that it is about."`
	Message  string `json:"message"`
	Remedy   string `json:"remedy,omitempty"`
}

// Settings are those that the API can change, by their key in config.yaml.
type Settings struct {
	Values   map[string]any    `json:"values" doc:"The party passphrase is never among them."`
	Fixed    map[string]string `json:"fixed" doc:"Settings that cannot be changed, each with the flag or variable that fixes it."`
	HasParty bool              `json:"has_party" doc:"A party passphrase is set."`
	Problem  string            `json:"problem,omitempty" doc:"What is wrong with config.yaml, while the last good settings stay in use."`
}

// Folder is a folder on the node, for choosing one.
type Folder struct {
	Path      string   `json:"path"`
	Parent    string   `json:"parent" doc:"Empty at the top of a drive."`
	Separator string   `json:"separator"`
	Exists    bool     `json:"exists"`
	Free      int64    `json:"free" doc:"Bytes free on its disk."`
	Total     int64    `json:"total" doc:"Bytes that its disk holds; zero when unknown."`
	Folders   []string `json:"folders" doc:"Names of its subfolders."`
	Programs  []string `json:"programs" doc:"Names of its files that could start a game."`
	Truncated bool     `json:"truncated,omitempty" doc:"It has more entries than are listed."`
}

// Place is where a folder picker can start.
type Place struct {
	Kind  string `json:"kind" doc:"eti (it holds ETI games already), games (the one in use), home or drive."`
	Path  string `json:"path"`
	Free  int64  `json:"free"`
	Total int64  `json:"total"`
	Games int    `json:"games,omitempty" doc:"Game folders found in an eti place."`
}
