package api

import (
	"context"
	"net/http"

	"github.com/lanspread/lanspread/pkg/client"
)

type ticketInput struct {
	Ticket string `path:"ticket" maxLength:"256"`
	Wait   bool   `query:"wait" doc:"Answer when it changes or ends, or after two seconds."`
}

func (a *API) operationRoutes() {
	submit := describe("submit-operation", "POST /operations", "Queue an operation on a game")
	submit.DefaultStatus = http.StatusAccepted
	answer(a, submit, func(ctx context.Context, in *body[client.Request]) (client.Ticket, error) {
		return a.Node.Submit(ctx, in.Body)
	})
	answer(a, describe("get-ticket", "GET /operations/{ticket}", "Read how an operation stands, or how it ended"),
		func(ctx context.Context, in *ticketInput) (client.Ticket, error) {
			return a.Node.Ticket(ctx, in.Ticket, in.Wait)
		})
	read(a, describe("list-operations", "GET /operations", "List the operations in queue order"), a.Node.Operations)
	read(a, describe("list-outcomes", "GET /outcomes", "List how recent operations ended, oldest first"), a.Node.Outcomes)
	read(a, describe("list-transfers", "GET /transfers", "List the downloads"), a.Node.Transfers)
	read(a, describe("list-uploads", "GET /uploads", "List what is being sent"), a.Node.Uploads)
}
