package client

import (
	"encoding/json"
	"errors"
	"net/http"
)

// Problem is a refused request, as RFC 9457 problem details.
type Problem struct { //nolint:errname // Named as in the OpenAPI document.
	Status     int    `json:"status"`
	Title      string `json:"title"`
	Detail     string `json:"detail" doc:"The cause, for people."`
	Code       string `json:"code" doc:"The kind of failure, for programs."`
	Suggestion string `json:"suggestion,omitempty" doc:"The game ID that was probably meant."`
}

func (p *Problem) Error() string { return p.Detail }

// CodeOf returns the code of the Problem or Failure in err's chain, or "".
func CodeOf(err error) string {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem.Code
	}
	if failure, ok := errors.AsType[*Failure](err); ok {
		return failure.Code
	}
	return ""
}

func problemOf(response *http.Response) error {
	var problem Problem
	if json.NewDecoder(response.Body).Decode(&problem) != nil || problem.Code == "" {
		return errNotANode
	}
	return &problem
}
