// Package metrics tells monitoring how the node is: Prometheus metrics, health and
// readiness. Each scrape asks the services afresh, so the figures of one that is
// down are absent, never stale.
package metrics

import (
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/gateway/internal/node"
)

// Handler serves the metrics.
func Handler(view *node.Node) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		registry := prometheus.NewRegistry()
		registry.MustRegister(gather(r.Context(), view), collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
		promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError, DisableCompression: true}).ServeHTTP(w, r)
	}
}

// Health answers 200 for as long as the gateway runs.
func Health(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusOK) }

// Readiness answers 200 while all five services answer, and else 503. It needs no
// token, so it says no more than that.
func Readiness(view *node.Node) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !view.Status(r.Context()).Healthy {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}
}

// scrape is the metrics of one moment.
type scrape []prometheus.Metric

// Describe names nothing, which lets metrics come and go with their services.
func (*scrape) Describe(chan<- *prometheus.Desc) {}

func (s *scrape) Collect(to chan<- prometheus.Metric) {
	for _, metric := range *s {
		to <- metric
	}
}

func describe(name, help string, labels prometheus.Labels) *prometheus.Desc {
	return prometheus.NewDesc("lanspread_"+name, help, nil, labels)
}

func (s *scrape) gauge(name, help string, value int64, labels prometheus.Labels) {
	*s = append(*s, prometheus.MustNewConstMetric(describe(name, help, labels), prometheus.GaugeValue, float64(value)))
}

func (s *scrape) counter(name, help string, value int64) {
	*s = append(*s, prometheus.MustNewConstMetric(describe(name+"_total", help, nil), prometheus.CounterValue, float64(value)))
}

func oneIf(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func gather(ctx context.Context, view *node.Node) *scrape {
	s, status := &scrape{}, view.Status(ctx)
	s.gauge("build_info", "The gateway's version.", 1, prometheus.Labels{"version": status.Version})
	s.gauge("event_subscribers", "Open event streams.", int64(view.Events.Subscribers()), nil)
	for _, service := range status.Services {
		s.gauge("service_up", "Whether a service answers.", oneIf(service.Up), prometheus.Labels{"service": service.Name})
		if !service.Up {
			continue
		}
		switch service.Name {
		case contract.Discovery:
			s.gauge("peers", "Peers that are here.", int64(len(view.Peers(ctx))), nil)
		case contract.Transfer:
			s.transfer(ctx, view)
		case contract.Library:
			s.library(status, view.Games(ctx, true))
		case contract.Installer:
			s.installer(ctx, view)
		}
	}
	return s
}
