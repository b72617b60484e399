package api

import (
	"context"
	"net/http"

	"github.com/lanspread/lanspread/services/gateway/internal/problem"
)

const sessionPath = "/session"

type (
	login struct {
		URL string `json:"url"`
	}
	session struct {
		Token string `json:"token"`
	}
	sessionInput struct {
		Authorization string `header:"Authorization" hidden:"true"`
	}
)

func (a *API) loginRoutes() {
	read(a, describe("create-login", "POST /logins", "Make an address of the page that lets one browser in"),
		func(context.Context) login { return login{a.URL + "/#code=" + a.Keys.NewCode()} })
	answer(a, describe("create-session", "POST "+sessionPath, "Trade a login's code, sent as the bearer, for the token"),
		func(_ context.Context, in *sessionInput) (session, error) {
			if !a.Keys.Redeem(in.Authorization) {
				return session{}, problem.New(http.StatusUnauthorized, "this link has been used; run `lanspread open` for a new one")
			}
			return session{a.Keys.Token}, nil
		})
}
