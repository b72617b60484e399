package library

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/library/internal/book"
	"github.com/lanspread/lanspread/services/library/internal/hashing"
)

// lan is what other services tell of peers and transfers.
type lan struct {
	offers  *bus.Replica[contract.Offer]
	fetches *bus.Replica[contract.Fetch]
	uploads *bus.Replica[contract.Upload]
}

func followLAN(conn *bus.Conn) *lan {
	return &lan{contract.Offers.Follow(conn, nil), contract.Fetches.Follow(conn, nil), contract.Uploads.Follow(conn, nil)}
}

func (l *library) demand() book.Demand {
	demand := book.Demand{Offers: l.lan.offers.Rows(), Here: map[string]bool{}}
	for id := range l.scanner.Games() {
		demand.Here[id] = true
	}
	for id := range l.scanner.Operations.Rows() {
		demand.Here[id] = true
	}
	return demand
}

func (l *library) learnTitles(ctx context.Context) {
	for {
		offers := l.lan.offers.Changed()
		settings, changed := l.Settings.Current()
		l.book.SetFromPeers(settings.Catalog.FromPeers)
		l.book.Learn(l.demand())
		select {
		case <-ctx.Done():
			return
		case <-offers:
		case <-changed:
		}
	}
}

func (l *library) learnDetails(ctx context.Context) {
	pupil := book.Pupil{Book: l.book, Demand: l.demand, Fetch: func(ctx context.Context, id string) (contract.Details, error) {
		return contract.FetchDetails.Call(ctx, l.Bus, contract.GameRef{ID: id})
	}}
	pupil.Run(ctx, l.lan.offers.Changed)
}

// keepPace has hashing follow its setting, and give way to transfers and installs.
func (l *library) keepPace(ctx context.Context) {
	for {
		fetches, uploads, operations := l.lan.fetches.Changed(), l.lan.uploads.Changed(), l.scanner.Operations.Changed()
		settings, changed := l.Settings.Current()
		busy := l.diskIsWanted()
		l.scanner.Hashing.SetPace(func(pace *hashing.Pace) { pace.Workers, pace.GiveWay = settings.Library.HashWorkers, busy })
		var silence <-chan time.Time
		if busy {
			silence = time.After(l.world.poll) // A service that dies leaves its rows behind.
		}
		select {
		case <-ctx.Done():
			return
		case <-fetches:
		case <-uploads:
		case <-operations:
		case <-changed:
		case <-silence:
		}
	}
}

func (l *library) diskIsWanted() bool {
	return anyRow(l.lan.uploads, func(contract.Upload) bool { return true }) ||
		anyRow(l.lan.fetches, func(f contract.Fetch) bool {
			return f.State == contract.FetchRunning || f.State == contract.FetchChecking
		}) ||
		anyRow(l.scanner.Operations, func(o contract.Operation) bool {
			return o.Phase == contract.Installing || o.Phase == contract.Updating
		})
}

func anyRow[Row any](table *bus.Replica[Row], matches func(Row) bool) bool {
	for _, row := range table.Rows() {
		if matches(row) {
			return table.Live()
		}
	}
	return false
}
