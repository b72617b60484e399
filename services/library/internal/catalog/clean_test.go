package catalog_test

import (
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/library/internal/catalog"
)

func TestUnicodeSeparatorsBecomePlainLineEnds(t *testing.T) {
	var d contract.Details
	d.Title, d.Description = "one\u2028two", contract.Localized{"en": "one\u2028two\u2029three"}
	if got := catalog.Clean(d); got.Title != "one two" || got.Description["en"] != "one\ntwo\nthree" {
		t.Errorf("got %q and %q", got.Title, got.Description)
	}
}
