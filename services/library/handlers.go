package library

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/stall"
)

// handle answers the methods. A rescan lasts as long as the service, not the request.
func (l *library) handle(life context.Context) {
	contract.GetDetails.Handle(l.Bus, l.details)
	contract.GetPackage.Handle(l.Bus, func(ctx context.Context, game contract.GameRef) (contract.Package, error) {
		return l.scanner.Package(ctx, game.ID)
	})
	contract.Refresh.Handle(l.Bus, func(ctx context.Context, request contract.RefreshRequest) (bus.None, error) {
		if err := gamedir.CheckID(request.ID); err != nil {
			return bus.None{}, bus.Errorf(contract.Invalid, "%v", err)
		}
		return l.published(l.scanner.Refresh(ctx, request))
	})
	contract.Rescan.Handle(l.Bus, func(_ context.Context, request contract.RescanRequest) (bus.None, error) {
		err := l.scanner.Rescan(request.Rebuild, func() {
			l.book.Retry()
			stall.Within(l.world.Patience, func() { l.reloadCatalog(life, request.Rebuild) })
		})
		return l.published(cmp.Or(err, life.Err()))
	})
	contract.KeepSignature.Handle(l.Bus, func(_ context.Context, signed contract.SignedGame) (bus.None, error) {
		return l.published(l.scanner.KeepSignature(signed))
	})
	contract.Diagnose(contract.Library).Handle(l.Bus, l.diagnose)
}

// published holds a reply back until the tables show the request's effect.
func (l *library) published(err error) (bus.None, error) {
	l.listing.Publish()
	return bus.None{}, err
}

func (l *library) details(ctx context.Context, game contract.GameRef) (contract.Details, error) {
	if _, known := l.book.Entry(game.ID); !known {
		l.catchUp(ctx, game.ID)
	}
	details, known, err := l.book.Details(game.ID)
	if !known {
		return details, bus.Errorf(contract.UnknownGame, "%.80q is in no catalog", game.ID)
	}
	return details, err
}

// catchUp learns a game that the caller saw offered before library did.
func (l *library) catchUp(ctx context.Context, id string) {
	ctx, cancel := context.WithTimeout(ctx, 250*time.Millisecond)
	defer cancel()
	_ = l.lan.offers.Sync(ctx) // Without discovery, nothing is offered.
	if _, offered := l.lan.offers.Get(id); offered {
		l.book.Learn(l.demand())
		l.listing.Publish()
	}
}

func (l *library) diagnose(context.Context, bus.None) ([]contract.Finding, error) {
	findings := append(l.book.Findings(), l.scanner.Findings()...)
	if err := l.scanner.Signatures.Fault(); err != nil {
		findings = append(findings, contract.Finding{
			Code: "signatures_unreadable", Severity: contract.Problem, Message: fmt.Sprintf("Games are offered unsigned, because %v.", err),
			Remedy: "Restore that file, or delete it and sign the games again.",
		})
	}
	if l.storage.index.Path == "" {
		findings = append(findings, contract.Finding{
			Code: "index_not_stored", Severity: contract.Warning, Subject: l.State,
			Message: "The index can be stored neither in the games folder nor in the state folder, so every start hashes all games again.",
			Remedy:  "Free some space there, or allow Lanspread to write.",
		})
	}
	return findings, nil
}
