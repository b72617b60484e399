// Package client talks to a running Lanspread node through its HTTP API.
package client

// Problem is a refused request, as RFC 9457 problem details.
type Problem struct {
	Status     int    `json:"status"`
	Title      string `json:"title"`
	Detail     string `json:"detail" doc:"The cause, for people."`
	Code       string `json:"code" doc:"The kind of failure, for programs."`
	Suggestion string `json:"suggestion,omitempty" doc:"The game ID that was probably meant."`
}

func (p *Problem) Error() string { return p.Detail }
