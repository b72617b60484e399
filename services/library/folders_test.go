package library

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
)

func needCaseAndLinks(t *testing.T) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("needs links, and a disk that takes any name")
	}
}

func TestVersionFileAsPeopleSaveIt(t *testing.T) {
	p := newPC(t, "quake3").blind().start()
	wide := strings.Join(strings.Split("20240101\r\n", ""), "\x00")
	for _, c := range []struct{ name, content, version string }{
		{"version.ini", "20240101\n", "20240101"},
		{"version.ini", "  20240101 \r\n\r\n", "20240101"},
		{"version.ini", "\xEF\xBB\xBF20240101\r\n", "20240101"},
		{"version.ini", "\xFF\xFE" + wide + "\x00", "20240101"},
		{"version.ini", "\xFE\xFF\x00" + wide, "20240101"},
		{"Version.INI", "20240101", "20240101"},
		{"version.ini", "", ""},
		{"version.ini", "latest", ""},
		{"version.ini", "20241301", ""},
	} {
		must(t, os.RemoveAll(p.path("quake3")))
		game := p.write("quake3", files{c.name: c.content}).refresh("quake3")
		if !game.Downloaded || game.Availability != contract.Ready || game.Version != c.version {
			t.Errorf("%s with %q gives %+v", c.name, c.content, game)
		}
		p.offers("quake3", files{"version.ini": c.content})
		if c.version == "" {
			p.doctorSays("version_unknown", "quake3", "version.ini")
		}
	}
}

func TestLetterCaseMakesNoOtherGame(t *testing.T) {
	p := newPC(t, "quake3").write("Quake3", files{"Version.INI": "20240101", "QUAKE3.ETI": "a", "Quake3.R00": "b", "ReadMe.txt": "c", "Local/save.dat": "mine"})
	game := p.start().offers("quake3", files{"version.ini": "20240101", "quake3.eti": "a", "quake3.r00": "b", "ReadMe.txt": "c"})
	expect(t, "folder", game.Dir, p.path("Quake3"))
	expect(t, "installed", game.Installed, true)
	var onDisk []string
	for _, stamp := range get(p, contract.GetPackage, contract.GameRef{ID: "quake3"}).Stamps {
		onDisk = append(onDisk, stamp.DiskPath)
	}
	expect(t, "spellings", strings.Join(onDisk, ","), ",QUAKE3.ETI,Quake3.R00,Version.INI")
}

func TestExactSpellingWins(t *testing.T) {
	needCaseAndLinks(t)
	p := newPC(t, "quake3").write("Quake3", files{"version.ini": "19990101"})
	p.write("quake3", quake().with(files{"VERSION.INI": "20000101", "QUAKE3.ETI": "other"})).start().offers("quake3", quake())
	p.doctorSays("ignored_folder", `"Quake3"`, "same ID")
}

func TestLeftoversComeAndGoUnnoticed(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake()).start()
	p.offers("quake3", quake())
	revision := p.idle().revision()
	leftovers := []string{
		".sync/ID", ".SyncArchive/old", "quake3.eti.rsls", "__rar_1234.5", ".nll-state", ".ouisync/db", ".compatdata/pfx/a",
		".llng-lock", ".stfolder", "Thumbs.db", "desktop.ini", ".DS_Store", ".softlan_game_installed", "server/Thumbs.db", "server/maps/.sync/x",
	}
	for _, path := range leftovers {
		p.write("quake3", files{path: "x"}).refresh("quake3")
	}
	expect(t, "revision with leftovers", p.restart().idle().revision(), revision)
	for _, path := range leftovers {
		must(t, os.Remove(p.path("quake3", path)))
		p.refresh("quake3")
	}
	expect(t, "revision without them", p.idle().revision(), revision)
}

func TestGameCopiedInFileByFileEndsUpOfferedWhole(t *testing.T) {
	p := newPC(t, "quake3").start().idle()
	copied := files{"version.ini": "20240101"}
	p.write("quake3", copied).offers("quake3", copied)
	copied["quake3.eti"] = "the first half"
	p.write("quake3", files{"quake3.eti": copied["quake3.eti"]}).offers("quake3", copied)

	_, release := p.block(calling(opOpen, "quake3.eti"))
	copied["quake3.eti"] += " and the second"
	p.write("quake3", files{"quake3.eti": copied["quake3.eti"]})
	p.await("quake3", "is withdrawn", func(g contract.Game) bool { return g.ManifestHash == "" })
	if found := get(p, contract.GetPackage, contract.GameRef{ID: "quake3"}); found.Manifest != nil {
		t.Error("the old manifest is still handed out")
	}
	release()
	// No event tells of any but the first of these.
	for _, path := range []string{"server/a", "server/b", "server/deep/c"} {
		copied[path] = path
		p.write("quake3", files{path: path}).offers("quake3", copied)
	}
}

func TestHalfSyncedGameIsNotOffered(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", files{"version.ini": "20240101", "quake3.eti.!sync": "zeros"}).start()
	game := p.await("quake3", "is listed", func(g contract.Game) bool { return g.Downloaded })
	expect(t, "availability", game.Availability, contract.NotAvailable)
	p.doctorSays("package_unfinished", "Resilio", "quake3.eti.!sync")
	_, err := call(p, contract.GetPackage, contract.GameRef{ID: "quake3"})
	expectCode(t, err, contract.Refused)

	must(t, os.Rename(p.path("quake3", "quake3.eti.!sync"), p.path("quake3", "quake3.eti")))
	p.offers("quake3", files{"version.ini": "20240101", "quake3.eti": "zeros"})
}

func TestPackageThatPeersWouldRefuseIsNotOffered(t *testing.T) {
	needCaseAndLinks(t)
	p := newPC(t, "quake3").blind().start()
	for cause, content := range map[string]files{
		"Windows cannot hold": {"what?.txt": ""},
		"device":              {"server/aux.cfg": ""},
		"collides":            {"readme": "", "README": ""},
		"Unicode":             {"gr\xfcn.txt": ""},
		"larger than":         {"version.ini": strings.Repeat(" ", 70_000)},
	} {
		must(t, os.RemoveAll(p.path("quake3")))
		game := p.write("quake3", quake().with(content)).refresh("quake3")
		if game.Availability != contract.NotAvailable || !strings.Contains(game.Problem, cause) {
			t.Errorf("%q gives %+v", content, game)
		}
		p.doctorSays("package_unusable", cause)
	}
}

func TestLinksAreFollowedToAGameButNeverInsideIt(t *testing.T) {
	needCaseAndLinks(t)
	p := newPC(t, "quake3")
	elsewhere, private := t.TempDir(), t.TempDir()
	writeFiles(t, elsewhere, quake())
	writeFiles(t, private, files{"secret": "x"})
	must(t, os.Symlink(elsewhere, p.path("quake3")))
	must(t, os.Symlink(private, p.path("quake3", "docs")))
	must(t, os.Symlink(private, p.path("quake3", "local")))
	expect(t, "installed", p.start().offers("quake3", quake()).Installed, false)
	p.doctorSays("link_left_out", "docs")

	must(t, os.Symlink(private+"/secret", p.path("quake3", "maps.eti")))
	p.await("quake3", "is not offered", func(g contract.Game) bool { return g.Availability == contract.NotAvailable })
	p.doctorSays("package_unusable", "maps.eti", "link")
}
