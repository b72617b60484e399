// Package measure is the frame of the benchmarks. It runs the contenders in
// turn, several times over, prints medians and spread, and judges targets.
//
//	speeds := measure.Compare(b, "MB/s",
//		measure.Contender{Name: "lanspread", Run: download},
//		measure.Contender{Name: "rsync", Run: rsync})
//	speeds.AtLeast("lanspread", 0.85, "rsync")
//
// A missed target fails the benchmark. $BENCH_RUNS sets the number of runs.
package measure

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A Contender is one way to do the work. Run sets up, measures once and returns
// the figure. What it starts with its b is cleaned up before the next run.
type Contender struct {
	Name string
	Run  func(b *testing.B) float64
}

// Results are figures by name.
type Results struct {
	b      *testing.B
	series []*series
}

// New returns empty results, for runs that give several figures: see [Repeat].
func New(b *testing.B) *Results { return &Results{b: b} }

// Compare measures each contender in every round, so that a change in the
// computer's load hits all alike.
func Compare(b *testing.B, unit string, contenders ...Contender) *Results {
	r := New(b)
	r.Compare(unit, contenders...)
	return r
}

// Compare is the function [Compare] for contenders that also Add further figures.
func (r *Results) Compare(unit string, contenders ...Contender) {
	r.b.Helper()
	for range runs() {
		for _, c := range contenders {
			r.once(c.Name, func(b *testing.B) {
				value := c.Run(b)
				r.Add(c.Name, value, unit)
				b.ReportMetric(value, strings.ReplaceAll(unit, " ", "-"))
			})
		}
	}
	r.Print()
}

// Repeat calls run once for each round. It reports its figures with Add.
func Repeat(b *testing.B, run func(b *testing.B, r *Results)) *Results {
	b.Helper()
	r := New(b)
	for range runs() {
		r.once("run", func(b *testing.B) { run(b, r) })
	}
	r.Print()
	return r
}

func (r *Results) once(name string, run func(b *testing.B)) {
	r.b.Helper()
	var skipped bool
	ok := r.b.Run(name, func(b *testing.B) {
		defer func() { skipped = b.Skipped() }()
		if b.N > 1 {
			b.Fatal("run the benchmarks with `make bench`, or with -benchtime 1x")
		}
		b.ReportMetric(0, "ns/op") // It would count the set-up.
		run(b)
	})
	if !ok {
		r.b.FailNow()
	}
	if skipped {
		r.b.SkipNow()
	}
}

func runs() int {
	if n, err := strconv.Atoi(os.Getenv("BENCH_RUNS")); err == nil && n > 0 {
		return n
	}
	return 3
}

// Speed returns megabytes a second.
func Speed(bytes int64, took time.Duration) float64 { return MB(bytes) / took.Seconds() }

// MB returns millions of bytes.
func MB(bytes int64) float64 { return float64(bytes) / 1e6 }

func (r *Results) say(format string, args ...any) {
	fmt.Printf("  | "+format+"\n", args...)
}
