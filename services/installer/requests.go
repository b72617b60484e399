package installer

import (
	"context"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

func (in *installer) submit(ctx context.Context, request contract.Request) (contract.Ticket, error) {
	if err := in.awaitRecovery(ctx); err != nil {
		return contract.Ticket{}, err
	}
	ticket, err := in.queue.Pending(request)
	if ticket != "" || err != nil {
		return contract.Ticket{Ticket: ticket}, err
	}
	if err := in.runner.Admit(ctx, request, in.queue.Held(request.ID)); err != nil {
		return contract.Ticket{}, err
	}
	ticket, err = in.queue.Submit(request)
	return contract.Ticket{Ticket: ticket}, err
}

func (in *installer) cancel(ctx context.Context, game contract.GameRef) (bus.None, error) {
	if err := in.awaitRecovery(ctx); err != nil {
		return bus.None{}, err
	}
	return bus.None{}, in.queue.Cancel(ctx, game.ID)
}

func (in *installer) play(ctx context.Context, request contract.PlayRequest) (contract.Started, error) {
	if err := in.awaitRecovery(ctx); err != nil {
		return contract.Started{}, err
	}
	if err := in.runner.Reach(request.ID); err != nil {
		return contract.Started{}, err
	}
	return in.sessions.Play(ctx, request)
}

func (in *installer) mayServe(ctx context.Context, request contract.ServeRequest) (contract.Grant, error) {
	if !in.hasRecovered() {
		return contract.Grant{}, errRecovering
	}
	if err := in.runner.Recovered(request.ID); err != nil {
		return contract.Grant{}, err
	}
	return in.gate.MayServe(ctx, request)
}

func (in *installer) diagnose(context.Context, bus.None) ([]contract.Finding, error) {
	findings := in.runner.Findings()
	if !in.hasRecovered() {
		return append(findings, contract.Finding{Code: "recovering", Severity: contract.Info, Message: "Cleaning up after an interruption. No game is served until that ends."}), nil
	}
	if err := in.queue.StoreError(); err != nil {
		findings = append(findings, contract.Finding{
			Code: "queue_not_saved", Severity: contract.Warning, Message: "The queue will not outlast a restart: " + err.Error(),
			Remedy: "Free some space in the state folder, or delete its queue.json.",
		})
	}
	return findings, nil
}
