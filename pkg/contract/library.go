package contract

import (
	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/manifest"
)

// What library offers.
var (
	// Catalog holds every game that this node may show, install or serve, by ID.
	// Library follows Offers to learn entries from peers.
	Catalog = bus.NewTable[Entry](Library, "catalog")
	// Games holds the catalog's games that have something on this disk, by ID.
	Games = bus.NewTable[Game](Library, "games")
	// LibraryState has the Sole row.
	LibraryState = bus.NewTable[LibraryStatus](Library, "state")

	// GetShared returns what peers are told, consistent with its revision.
	GetShared = bus.NewMethod[bus.None, Snapshot](Library, "shared")
	// GetDetails returns a catalog entry in full, or UnknownGame.
	GetDetails = bus.NewMethod[GameRef, Details](Library, "details")
	// GetPackage returns a downloaded game's manifest and where its files are.
	// Asking moves an unhashed game to the front of the hashing queue.
	GetPackage = bus.NewMethod[GameRef, Package](Library, "package")
	// Refresh walks one game now, and returns once Games and Catalog show the result.
	Refresh = bus.NewMethod[RefreshRequest, bus.None](Library, "refresh")
	// Rescan walks every game and returns when the foreground pass is done, or gives Busy.
	Rescan = bus.NewMethod[RescanRequest, bus.None](Library, "rescan")
	// KeepSignature stores a signature of a game's current manifest, for good.
	KeepSignature = bus.NewMethod[SignedGame, bus.None](Library, "keep_signature")
)

// Localized is one text by language: de, en and fr.
type Localized map[string]string

// Origin says where a catalog entry came from.
type Origin string

// Origins of catalog entries.
const (
	FromCatalog Origin = "catalog"
	FromAdd     Origin = "added"
	FromPeer    Origin = "peer"
)

// Entry is what a list shows of a game. Its texts are plain, and may come from strangers.
type Entry struct {
	ID        string    `json:"id"`
	Title     string    `json:"title"`
	Genre     Localized `json:"genre,omitempty"`
	Publisher string    `json:"publisher,omitempty"`
	Year      int       `json:"year,omitempty"`
	// Players is the most who can play together, or zero when unknown.
	Players int `json:"players,omitempty"`
	// CoverHash is empty without a cover, and changes with it.
	CoverHash string `json:"cover_hash,omitempty"`
	Origin    Origin `json:"origin"`
}

// Details is an Entry with its bulky parts.
type Details struct {
	Entry
	Description Localized `json:"description,omitempty"`
	// Cover is a JPEG or PNG of at most 1 MiB.
	Cover []byte `json:"cover,omitempty"`
}

// Availability says whether a node can supply a game.
type Availability string

// Only a Ready game is served to the specified requests.
const (
	Ready        Availability = "ready"
	BeingFetched Availability = "downloading"
	LocalOnly    Availability = "local_only"
	NotAvailable Availability = "none"
)

// Summary is what peers are told of one game.
type Summary struct {
	ID    string `json:"id"`
	Title string `json:"name"`
	// Version is YYYYMMDD, or empty when unknown, which is older than any other.
	Version      string       `json:"eti_version"`
	Size         int64        `json:"size"`
	Downloaded   bool         `json:"downloaded"`
	Installed    bool         `json:"installed"`
	Availability Availability `json:"availability"`
	// ManifestHash is empty until hashing ends.
	ManifestHash string               `json:"manifest_hash"`
	Signatures   []manifest.Signature `json:"signatures,omitempty"`
}

// Game is a game as this disk has it.
type Game struct {
	Summary
	// Dir is the game's folder as an absolute path.
	Dir              string `json:"dir"`
	InstalledVersion string `json:"installed_version"`
	HasServer        bool   `json:"has_server"`
	// Problem says why a downloaded game is not offered, if it is not.
	Problem string `json:"problem,omitempty"`
}

// Revision identifies one state of a node's shared library.
type Revision struct {
	// LibraryID is new whenever a node has lost its count of revisions.
	LibraryID string `json:"library_id"`
	Rev       uint64 `json:"library_rev"`
	// Digest is equal for equal lists of summaries.
	Digest string `json:"library_digest"`
}

// Snapshot is a node's whole shared library, sorted by ID.
type Snapshot struct {
	Revision
	Games []Summary `json:"games"`
}

// Activity is what holds library's activity slot.
type Activity string

// Activities of library.
const (
	Idle     Activity = ""
	Scanning Activity = "scanning"
	Hashing  Activity = "hashing"
)

// LibraryStatus is library's state as a whole.
type LibraryStatus struct {
	Revision
	Activity Activity `json:"activity"`
	// Progress counts games while scanning, and bytes while hashing.
	Progress Progress `json:"progress"`
}

// Stamp is how a file looked on disk when its hashes were right.
type Stamp struct {
	// DiskPath is set where the disk spells the path otherwise than the manifest.
	DiskPath string `json:"disk_path,omitempty"`
	Size     int64  `json:"size"`
	// ModTime is in nanoseconds since 1970.
	ModTime int64 `json:"mod_time"`
}

// Package is a game's package on this disk. Until it is hashed, Manifest is nil
// and Hashing tells how far that is.
type Package struct {
	Dir      string             `json:"dir"`
	Manifest *manifest.Manifest `json:"manifest,omitempty"`
	// Stamps has one item for each file of the manifest.
	Stamps     []Stamp              `json:"stamps,omitempty"`
	Signatures []manifest.Signature `json:"signatures,omitempty"`
	Hashing    Progress             `json:"hashing"`
}

// RefreshRequest asks for a walk of one game.
type RefreshRequest struct {
	ID string `json:"id"`
	// Settled is installer's word that the folder is in its final state, so it is
	// walked although its operation is still in the table.
	Settled bool `json:"settled,omitempty"`
	// Verified spares hashing: its hashes hold for each file that still has its stamp.
	Verified *Package `json:"verified,omitempty"`
}

// RescanRequest asks for a walk of all games.
type RescanRequest struct {
	// Rebuild also hashes every file again.
	Rebuild bool `json:"rebuild,omitempty"`
}

// SignedGame is a signature for a game.
type SignedGame struct {
	ID        string             `json:"id"`
	Signature manifest.Signature `json:"signature"`
}
