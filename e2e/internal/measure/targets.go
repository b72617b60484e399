package measure

import "fmt"

// AtLeast sets the target that name's median is at least factor times other's.
func (r *Results) AtLeast(name string, factor float64, other string) {
	r.b.Helper()
	ratio := r.Median(name) / r.Median(other)
	r.judge(ratio >= factor, "%s / %s = %s, target at least %v", name, other, figure(ratio), factor)
}

// AtMost sets the target that name's median is at most factor times other's.
func (r *Results) AtMost(name string, factor float64, other string) {
	r.b.Helper()
	ratio := r.Median(name) / r.Median(other)
	r.judge(ratio <= factor, "%s / %s = %s, target at most %v", name, other, figure(ratio), factor)
}

// Under sets the target that a figure's median is no more than limit.
func (r *Results) Under(name string, limit float64) {
	r.b.Helper()
	median := r.Median(name)
	r.judge(median <= limit, "%s = %s %s, target at most %v", name, figure(median), r.find(name).unit, limit)
}

// Ratio prints a ratio of medians that has no target.
func (r *Results) Ratio(name, other string) {
	r.b.Helper()
	r.say("%s / %s = %s", name, other, figure(r.Median(name)/r.Median(other)))
}

func (r *Results) judge(met bool, format string, args ...any) {
	if met {
		r.say("%s: met", fmt.Sprintf(format, args...))
		return
	}
	r.say("%s: MISSED", fmt.Sprintf(format, args...))
	r.b.Fail()
}
