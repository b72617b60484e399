package server_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// TestMain lets the test program stand in for the nats-server program, so that
// a server is a process that can be killed.
func TestMain(m *testing.M) {
	config := os.Getenv("E2E_NATS_CONFIG")
	if config == "" {
		os.Exit(m.Run())
	}
	options, err := server.ProcessConfigFile(config)
	if err != nil {
		server.PrintAndDie(err.Error())
	}
	nats, err := server.NewServer(options)
	if err != nil {
		server.PrintAndDie(err.Error())
	}
	nats.ConfigureLogger()
	nats.Start()
	nats.WaitForShutdown()
}

const clusterConfig = `
listen: %q
tls { cert_file: %q, key_file: %q }
authorization { user: party, password: letmein }
cluster { name: party, listen: %q, routes: [%s] }
`

// A cluster is three NATS servers on one host, which want TLS and a password.
type cluster struct {
	host      *lan.Host
	cert, key string
	servers   [3]*proc.Process
}

func startCluster(t *testing.T, host *lan.Host) *cluster {
	t.Helper()
	c := &cluster{host: host}
	c.cert, c.key = writeCertificate(t, host.IP())
	for i := range c.servers {
		c.start(t, i)
	}
	return c
}

func (c *cluster) start(t *testing.T, i int) {
	t.Helper()
	config := filepath.Join(proc.Dir(t), "nats.conf")
	fixture.WriteFile(t, config, fmt.Sprintf(clusterConfig,
		c.host.Addr(uint16(4222+i)), c.cert, c.key, c.host.Addr(uint16(6222+i)), c.urls(`"nats://%s"`, 6222)))
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "E2E_NATS_CONFIG="+config)
	nats := proc.Start(t, c.host, cmd)
	testkit.Eventually(t, "a NATS server is ready", func() bool {
		if !nats.Running() {
			t.Fatal(nats.Wait())
		}
		return strings.Contains(nats.Stderr(), "Server is ready")
	})
	c.servers[i] = nats
}

func (c *cluster) urls(format string, firstPort int) string {
	var urls []string
	for i := range c.servers {
		urls = append(urls, fmt.Sprintf(format, c.host.Addr(uint16(firstPort+i))))
	}
	return strings.Join(urls, ",")
}

func (c *cluster) join(n *node.Node) {
	n.Flags = append(n.Flags, "--bus", c.urls("tls://party:letmein@%s", 4222))
	n.Env = append(n.Env, "LANSPREAD_BUS_CA="+c.cert)
}

func TestTwoNodesShareAClusterThatLosesAServer(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	nats := startCluster(t, party.Host())
	seed := node.New(t, "seed", node.On(party.Host()), node.Parts(node.Services...), nats.join)
	player := node.New(t, "player", node.On(party.Host()), nats.join)
	d := beginSlowDownload(t, seed, player)

	// Clients pick a server at random, so only killing each one surely hits them.
	for i := range nats.servers {
		if i > 0 {
			nats.start(t, i-1)
		}
		nats.servers[i].Kill()
		seed.WaitUp()
		player.WaitUp()
		d.waitFlowing()
	}
	d.expectUnfinished(t)
	d.hurry()
	d.expectIntact(t)

	if game := seed.Game(d.game.ID); game.Installed {
		t.Errorf("the seed heard the player's request: %+v", game)
	}
	for _, n := range []*node.Node{seed, player} {
		if name := n.Status().Name; name != n.Name {
			t.Errorf("%s answers as %s", n.Name, name)
		}
		if strings.Contains(n.Log(), "letmein") {
			t.Errorf("%s logged the bus's password", n.Name)
		}
	}
}
