// Package suggest finds what a mistyped name was meant to be.
package suggest

import (
	"strings"

	"github.com/agext/levenshtein"
)

// Closest returns the choice most like typed, or "" when none is near.
func Closest(typed string, choices []string) string {
	const nearEnough = 0.55 // Admits two swapped letters in a word of five.
	closest, best := "", nearEnough
	for _, choice := range choices {
		if likeness := levenshtein.Match(strings.ToLower(typed), choice, nil); likeness > best {
			closest, best = choice, likeness
		}
	}
	return closest
}
