package node

import (
	"cmp"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

// These copy field by field, so that nothing added to the bus becomes a promise
// of the API by accident.

func progressOf(p contract.Progress) client.Progress {
	return client.Progress{Done: p.Done, Total: p.Total}
}

func failureOf(err *bus.Error) *client.Failure {
	if err == nil {
		return nil
	}
	return &client.Failure{Code: string(err.Code), Message: err.Message}
}

func peerOf(p contract.Peer) client.Peer {
	return client.Peer{PeerID: p.PeerID, Name: p.Name, Label: cmp.Or(p.Label, p.Name), Address: p.Address, GameCount: p.GameCount, Fingerprint: p.Fingerprint, Trusted: p.Trusted}
}

func trustedOf(k contract.TrustedKey) client.Peer {
	return client.Peer{PeerID: k.PeerID, Name: k.Name, Label: k.Name, Fingerprint: k.Fingerprint, Trusted: true}
}

func operationOf(o contract.Operation) client.Operation {
	return client.Operation{
		Ticket: o.Ticket, ID: o.ID, Action: client.Action(o.Action), Phase: string(o.Phase),
		Order: o.Order, Progress: progressOf(o.Progress), Waiting: o.Waiting,
	}
}

func outcomeOf(o contract.Outcome) client.Outcome {
	return client.Outcome{Ticket: o.Ticket, ID: o.ID, Action: client.Action(o.Action), Ended: o.Ended, Error: failureOf(o.Error), Notes: o.Notes}
}

func transferOf(f contract.Fetch) client.Transfer {
	transfer := client.Transfer{
		Ticket: f.Ticket, ID: f.ID, State: string(f.State), Progress: progressOf(f.Progress),
		Speed: f.Speed, SecondsLeft: f.SecondsLeft, Reason: f.Reason, Map: f.Map,
	}
	for _, s := range f.Sources {
		transfer.Sources = append(transfer.Sources, client.Source{PeerID: s.PeerID, Name: s.Name, Bytes: s.Bytes, Speed: s.Speed, Lane: s.Lane})
	}
	return transfer
}

func uploadOf(u contract.Upload) client.Upload {
	return client.Upload{ID: u.ID, PeerID: u.PeerID, Name: u.Name, Bytes: u.Bytes, Speed: u.Speed}
}
