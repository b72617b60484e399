package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

const syncthingPort = 22000

// syncthingConfig turns off everything that would look beyond the test hosts.
const syncthingConfig = `<configuration version="36">
<folder id="game" path="%[1]s" type="%[2]s" fsWatcherEnabled="false"><device id="%[3]s"/><device id="%[5]s"/></folder>
<device id="%[3]s" compression="never"><address>tcp://%[4]s</address></device>
<device id="%[5]s" compression="never"><address>tcp://%[6]s</address></device>
<gui enabled="false"/>
<options>
	<listenAddress>tcp://%[4]s</listenAddress>
	<globalAnnounceEnabled>false</globalAnnounceEnabled><localAnnounceEnabled>false</localAnnounceEnabled>
	<relaysEnabled>false</relaysEnabled><natEnabled>false</natEnabled><stunKeepaliveStartS>0</stunKeepaliveStartS>
	<autoUpgradeIntervalH>0</autoUpgradeIntervalH><urAccepted>-1</urAccepted><crashReportingEnabled>false</crashReportingEnabled>
	<setLowPriority>false</setLowPriority><startBrowser>false</startBrowser><reconnectionIntervalS>5</reconnectionIntervalS>
</options>
</configuration>`

type syncthingDevice struct {
	host     *lan.Host
	home, id string
}

func newSyncthingDevice(b *testing.B, host *lan.Host) *syncthingDevice {
	d := &syncthingDevice{host: host, home: proc.Dir(b)}
	proc.Run(b, host, d.command(b, "generate", "--no-default-folder", "--skip-port-probing"))
	d.id = strings.TrimSpace(proc.Run(b, host, d.command(b, "serve", "--device-id")).Stdout)
	return d
}

func (d *syncthingDevice) command(b *testing.B, args ...string) *exec.Cmd {
	cmd := exec.Command(testkit.Program(b, "syncthing"), append(args, "--home", d.home)...)
	cmd.Env = []string{"HOME=" + d.home, "STNOUPGRADE=1"}
	return cmd
}

func (d *syncthingDevice) share(b *testing.B, dir, role string, with *syncthingDevice) *proc.Process {
	fixture.WriteFile(b, filepath.Join(dir, ".stfolder", "marker"), "")
	config := fmt.Sprintf(syncthingConfig, dir, role, d.id, d.host.Addr(syncthingPort), with.id, with.host.Addr(syncthingPort))
	fixture.WriteFile(b, filepath.Join(d.home, "config.xml"), config)
	return proc.Start(b, d.host, d.command(b, "serve", "--no-browser", "--no-restart", "--no-upgrade"))
}

// syncthing is timed from the archive's first sign on disk, which leaves out its
// start, its connecting and its exchange of indexes.
func (w oneToOne) syncthing() measure.Contender {
	return measure.Contender{Name: "syncthing", Run: func(b *testing.B) float64 {
		seed, player := newSyncthingDevice(b, w.from), newSyncthingDevice(b, w.to)
		source, games := proc.Dir(b), w.disk(b)
		w.game.LinkTo(b, source)
		serving := seed.share(b, filepath.Join(source, w.game.ID), "sendonly", player)
		testkit.Eventually(b, "Syncthing has hashed the game", func() bool { return strings.Contains(serving.Stdout(), "Completed initial scan") })

		dir, archive := filepath.Join(games, w.game.ID), w.game.ID+".eti"
		player.share(b, dir, "receiveonly", seed)
		appears := func(name string) time.Time {
			testkit.Eventually(b, "Syncthing has made "+name, func() bool {
				_, err := os.Stat(filepath.Join(dir, name))
				return err == nil
			})
			return time.Now()
		}
		began := appears(".syncthing." + archive + ".tmp")
		took := appears(archive).Sub(began)
		appears("version.ini")
		if err := os.RemoveAll(filepath.Join(dir, ".stfolder")); err != nil {
			b.Fatal(err)
		}
		w.game.ExpectDownloaded(b, games)
		return measure.Speed(w.size, took)
	}}
}
