package measure

import "testing"

func TestTargetsAreJudgedOnMedians(t *testing.T) {
	for name, c := range map[string]struct {
		target func(*Results)
		met    bool
	}{
		"at least, met":    {func(r *Results) { r.AtLeast("a", 0.5, "b") }, true},
		"at least, missed": {func(r *Results) { r.AtLeast("a", 0.51, "b") }, false},
		"at most, met":     {func(r *Results) { r.AtMost("b", 2, "a") }, true},
		"at most, missed":  {func(r *Results) { r.AtMost("b", 1.9, "a") }, false},
		"under, met":       {func(r *Results) { r.Under("a", 5) }, true},
		"under, missed":    {func(r *Results) { r.Under("a", 4.9) }, false},
	} {
		r := New(new(testing.B))
		for _, value := range []float64{900, 1, 5} {
			r.Add("a", value, "s")
		}
		r.Add("b", 12, "s")
		r.Add("b", 8, "s")
		if c.target(r); r.b.Failed() == c.met {
			t.Errorf("%s: wrong verdict", name)
		}
	}
}
