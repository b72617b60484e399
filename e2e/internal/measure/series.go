package measure

import (
	"math"
	"slices"
	"strconv"
)

type series struct {
	name, unit string
	values     []float64 // sorted
}

func (s *series) median() float64 {
	n := len(s.values)
	return (s.values[(n-1)/2] + s.values[n/2]) / 2
}

// Add records one run's value of a figure.
func (r *Results) Add(name string, value float64, unit string) {
	s := r.find(name)
	if s == nil {
		s = &series{name: name, unit: unit}
		r.series = append(r.series, s)
	}
	s.values = append(s.values, value)
	slices.Sort(s.values)
}

// Median returns the median of a figure.
func (r *Results) Median(name string) float64 {
	r.b.Helper()
	s := r.find(name)
	if s == nil {
		r.b.Fatalf("nothing measured %q", name)
	}
	return s.median()
}

// Print shows each figure's median and spread. Compare and Repeat call it.
func (r *Results) Print() {
	r.say("%s", r.b.Name())
	for _, s := range r.series {
		r.say("%-32s %9s %-7s (%s to %s in %d runs)",
			s.name, figure(s.median()), s.unit, figure(s.values[0]), figure(s.values[len(s.values)-1]), len(s.values))
	}
}

func (r *Results) find(name string) *series {
	if i := slices.IndexFunc(r.series, func(s *series) bool { return s.name == name }); i >= 0 {
		return r.series[i]
	}
	return nil
}

// figure rounds to three significant digits, but keeps whole numbers whole.
func figure(value float64) string {
	if value == 0 {
		return "0"
	}
	decimals := 2 - int(math.Floor(math.Log10(math.Abs(value))))
	return strconv.FormatFloat(value, 'f', max(0, decimals), 64)
}
