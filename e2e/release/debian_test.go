package release_test

import (
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// testDebianPackage follows docs/seed-server.md.
func testDebianPackage(t *testing.T, deb string) {
	testkit.Program(t, "dpkg")
	testkit.Program(t, "systemd-analyze")
	party := lan.New(t)
	game := fixture.Random(t, "quake3", 2*fixture.MB)
	usbDisk := proc.Dir(t)
	fixture.WriteFile(t, filepath.Join(usbDisk, "lanspread.deb"), fixture.ReadFile(t, deb))
	game.CopyTo(t, filepath.Join(usbDisk, "games"))
	fixture.AddToCatalog(t, fixture.CatalogIn(filepath.Join(usbDisk, "games")), fixture.Entry{ID: game.ID})

	server := newSandbox(t, party.Host(), usbDisk)
	server.run("dpkg --install /media/lanspread.deb")
	server.run("cp -r /media/games/* /srv/lanspread/; chown -R lanspread: /srv/lanspread")
	server.run(`sed -i 's/#listen: ":80"/listen: ":80"/' /var/lib/lanspread/config.yaml`)
	checkUnits(t, server)

	for _, name := range []string{"lanspread.target", "lanspread-single.service"} {
		serveWith(t, server, name, party, game)
	}

	const kept = "cat /var/lib/lanspread/config.yaml /var/lib/lanspread/identity.json /srv/lanspread/quake3/version.ini"
	before := server.run(kept)
	server.run("dpkg --install /media/lanspread.deb; dpkg --purge lanspread; test ! -e /usr/bin/lanspread")
	if server.run(kept) != before {
		t.Error("an upgrade and a purge changed the settings, the key or a game")
	}
}

func checkUnits(t *testing.T, server *sandbox) {
	t.Helper()
	// It exits with 0 even when it has to ignore a line.
	if said := server.run("cd /lib/systemd/system; systemd-analyze verify --man=no lanspread.target lanspread-*.service"); said != "" {
		t.Errorf("systemd-analyze verify:\n%s", said)
	}
	server.run("cd /lib/systemd/system; for unit in lanspread-*.service; do systemd-analyze security --offline=true --threshold=25 $unit; done")

	for part, writesGames := range map[string]bool{
		"bus": false, "discovery": false, "library": false, "gateway": false, "transfer": true, "installer": true,
	} {
		u := server.readUnit("lanspread-" + part + ".service")
		if user := strings.TrimSpace(server.beginAs(u, "whoami").Succeed().Stdout); user != "lanspread" {
			t.Errorf("%s runs as %s", part, user)
		}
		if result := server.beginAs(u, "touch -c /srv/lanspread/quake3").Wait(); (result.Code == 0) != writesGames {
			t.Errorf("as %s, %s", part, result)
		}
	}
}

// serveWith starts a unit, and has its node give one game to a player and take another.
func serveWith(t *testing.T, server *sandbox, unitName string, party *lan.LAN, game *fixture.Package) {
	t.Helper()
	const lanspread = "lanspread --state /var/lib/lanspread "
	processes := server.startUnit(unitName)
	succeeds := func(command string) func() bool {
		return func() bool { return server.begin("sh", "-c", command).Wait().Code == 0 }
	}
	testkit.Eventually(t, unitName+" is up", succeeds(lanspread+"status"))

	brought := fixture.Random(t, strings.ReplaceAll(unitName, ".", "-"), fixture.MB)
	player := node.Start(t, "player", node.On(party.Host()), node.With(brought))
	player.WaitSources(game.ID, 1)
	player.Run("install", game.ID)
	game.ExpectInstalled(t, player.Games)

	testkit.Eventually(t, "the server lists the player's game", succeeds(lanspread+"list | grep "+brought.ID))
	server.run(lanspread + "download " + brought.ID)
	brought.ExpectDownloaded(t, server.path("/srv/lanspread"))

	response, err := player.HTTP().Get("http://" + server.host.Addr(80) + "/clients/" + archive + ".tar.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	client, err := io.ReadAll(response.Body)
	want := fixture.ReadFile(t, server.path("/usr/share/lanspread/clients/"+archive+".tar.gz"))
	if response.StatusCode != http.StatusOK || string(client) != want {
		t.Errorf("a guest's download of the client: %s, %d bytes, %v", response.Status, len(client), err)
	}

	player.Stop()
	for _, p := range processes {
		p.Interrupt().Expect(t, 0)
	}
}
