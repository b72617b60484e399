package main

import (
	"strings"
	"testing"
)

func TestReport(t *testing.T) {
	const passing = `{"Action":"start","Package":"p"}
{"Action":"output","Package":"p","Test":"TestA","Output":"    a_test.go:1: noise\n"}
{"Action":"pass","Package":"p","Test":"TestA"}
`
	for name, c := range map[string]struct {
		events, shows string
		ok            bool
	}{
		"a skip gives its reason": {passing + `{"Action":"output","Package":"p","Test":"TestB","Output":"    b_test.go:9: missing: root\n"}
{"Action":"skip","Package":"p","Test":"TestB"}
{"Action":"pass","Package":"p"}`, "skipped 1: missing: root\n1 passed, 0 failed, 1 skipped\n", true},
		"a failure gives its output": {passing + `{"Action":"output","Package":"p","Test":"TestB","Output":"wrong\n"}
{"Action":"fail","Package":"p","Test":"TestB"}
{"Action":"fail","Package":"p"}`, "wrong\n1 passed, 1 failed", false},
		"a time-out ends no test": {passing + `{"Action":"output","Package":"p","Test":"TestB","Output":"panic: timed out\n"}
{"Action":"fail","Package":"p"}`, "panic: timed out", false},
		"a build fails": {passing + `{"Action":"pass","Package":"p"}
{"Action":"build-output","Output":"undefined: x\n"}
{"Action":"build-fail"}`, "undefined: x", false},
		"go test is killed": {passing, "1 passed", false},
		"nothing runs":      {"", "0 passed", false},
	} {
		var out strings.Builder
		ok := report(strings.NewReader(c.events), &out)
		if ok != c.ok || !strings.Contains(out.String(), c.shows) || strings.Contains(out.String(), "noise") {
			t.Errorf("%s: ok is %t, with:\n%s", name, ok, &out)
		}
	}
}
