package server_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestWrongBusPasswordIsNamedByStatusAndInJSONLogs(t *testing.T) {
	t.Parallel()
	nats, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, Username: "party", Password: "letmein", NoSigs: true})
	if err != nil {
		t.Fatal(err)
	}
	nats.Start()
	t.Cleanup(nats.Shutdown)
	if !nats.ReadyForConnections(testkit.Patience) {
		t.Fatal("the NATS server did not start")
	}
	seed := node.New(t, "seed", node.Parts("gateway"), node.Env("LANSPREAD_LOG_FORMAT=json"),
		node.Flags("--bus", "nats://party:hunter2@"+nats.Addr().String())).Launch()
	namesCause := func(text string) bool { return strings.Contains(strings.ToLower(text), "authorization violation") }
	testkit.Eventually(t, "status names the cause", func() bool { return namesCause(seed.Try("status").Stderr) })
	seed.Stop()

	named := 0
	for line := range strings.Lines(seed.Log()) {
		var record struct{ Time, Level, Msg, Service, Error string }
		if err := json.Unmarshal([]byte(line), &record); err != nil || record.Time == "" || record.Msg == "" || strings.Contains(line, "hunter2") {
			t.Errorf("logged %s", line)
		}
		if namesCause(record.Error) && record.Level == "WARN" && record.Service == "gateway" {
			named++
		}
	}
	if named != 1 {
		t.Errorf("the log names the cause %d times", named)
	}
}
