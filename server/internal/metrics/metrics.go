// Package metrics keeps a server's Prometheus metrics. Counting on a nil *Metrics does nothing.
package metrics

import (
	"net/http"
	"time"

	grpcprom "github.com/grpc-ecosystem/go-grpc-middleware/providers/prometheus"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

const namespace = "seifert"

// Metrics has a registry of its own, so that a process may hold several servers.
type Metrics struct {
	// RPCs provides the interceptors that count calls.
	RPCs     *grpcprom.ServerMetrics
	registry *prometheus.Registry
	rows     *prometheus.CounterVec
	stages   *prometheus.HistogramVec
}

// New returns the metrics of calls, rows, stages, the Go runtime and the process.
func New() *Metrics {
	seconds := prometheus.ExponentialBuckets(0.001, 4, 12) // from a millisecond to over an hour
	m := &Metrics{
		RPCs:     grpcprom.NewServerMetrics(grpcprom.WithServerHandlingTimeHistogram(grpcprom.WithHistogramBuckets(seconds))),
		registry: prometheus.NewRegistry(),
		rows: prometheus.NewCounterVec(prometheus.CounterOpts{
			Namespace: namespace, Name: "rows_total", Help: "Rows that were fitted, transformed or appended.",
		}, []string{"use"}),
		stages: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Namespace: namespace, Name: "stage_seconds", Help: "Time that a fit spent in a stage.", Buckets: seconds,
		}, []string{"stage"}),
	}
	m.registry.MustRegister(m.RPCs, m.rows, m.stages,
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Gauge adds a value that is read at each scrape.
func (m *Metrics) Gauge(name, help string, read func() int64) {
	m.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Namespace: namespace, Name: name, Help: help},
		func() float64 { return float64(read()) }))
}

// Rows counts rows.
func (m *Metrics) Rows(use string, n int) {
	if m != nil && n > 0 {
		m.rows.WithLabelValues(use).Add(float64(n))
	}
}

// Stage records one fit's time in a stage.
func (m *Metrics) Stage(name string, took time.Duration) {
	if m != nil {
		m.stages.WithLabelValues(name).Observe(took.Seconds())
	}
}

// Handler answers a scrape.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}
