package metrics

import (
	"context"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/gateway/internal/node"
)

func (s *scrape) transfer(ctx context.Context, view *node.Node) {
	traffic, err := view.Traffic(ctx)
	if err != nil {
		return
	}
	s.counter("sent_bytes", "Bytes of chunks sent.", traffic.BytesSent)
	s.counter("received_bytes", "Bytes of chunks received.", traffic.BytesReceived)
	s.counter("sent_chunks", "Chunks sent.", traffic.ChunksSent)
	s.counter("bad_chunks", "Chunks received with a wrong hash.", traffic.BadChunks)
	s.counter("gate_refusals", "Requests to serve that installer refused or did not answer.", traffic.GateRefusals)
	*s = append(*s, prometheus.MustNewConstSummary(describe("gate_duration_seconds", "Time that transfer waits for installer's answer at the gate.", nil),
		uint64(traffic.GateQuestions), traffic.GateSeconds, nil))
	s.gauge("uploads", "Games being sent, once for each peer.", int64(len(view.Uploads(ctx))), nil)
}

func (s *scrape) library(status client.Status, games []client.Game) {
	counts := map[string]int64{"catalog": int64(len(games)), "downloaded": 0, "installed": 0, "on_lan": 0}
	for _, game := range games {
		counts["downloaded"] += oneIf(game.Downloaded)
		counts["installed"] += oneIf(game.Installed)
		counts["on_lan"] += oneIf(game.PeerCount > 0)
	}
	for state, count := range counts {
		s.gauge("games", "Games by state; one game can be in several.", count, prometheus.Labels{"state": state})
	}
	s.gauge("indexing", "Whether a scan or hashing is unfinished.", oneIf(status.Indexing), nil)
	progress := map[contract.Activity]client.Progress{contract.Activity(status.Activity): status.Progress}
	s.gauge("scan_done_games", "Games that the running scan has walked.", progress[contract.Scanning].Done, nil)
	s.gauge("scan_planned_games", "Games that the running scan walks in all.", progress[contract.Scanning].Total, nil)
	s.gauge("hash_done_bytes", "Bytes that the running hashing has read.", progress[contract.Hashing].Done, nil)
	s.gauge("hash_planned_bytes", "Bytes that the running hashing reads in all.", progress[contract.Hashing].Total, nil)
}

func (s *scrape) installer(ctx context.Context, view *node.Node) {
	phases := map[contract.Phase]int64{
		contract.Queued: 0, contract.Downloading: 0, contract.Installing: 0, contract.Updating: 0, contract.Uninstalling: 0,
		contract.Removing: 0, contract.Verifying: 0, contract.Repairing: 0, contract.Packing: 0,
	}
	for _, operation := range view.Operations(ctx) {
		phases[contract.Phase(operation.Phase)]++
	}
	for phase, count := range phases {
		s.gauge("operations", "Operations by phase.", count, prometheus.Labels{"phase": string(phase)})
	}
	succeeded, failed := view.Ended()
	s.counter("operations_succeeded", "Operations that the gateway has seen succeed.", succeeded)
	s.counter("operations_failed", "Operations that the gateway has seen fail; a cancelled one has not.", failed)
}
