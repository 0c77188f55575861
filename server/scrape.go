package server

import (
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"
)

// ServeMetrics answers Prometheus at /metrics on the listener, and closes it. A scrape is encrypted
// and authenticated as a call is. It needs [Config.Metrics], and returns nil after [Server.Shutdown].
func (s *Server) ServeMetrics(listener net.Listener) error {
	if s.scrapes.Handler == nil {
		return errors.Join(errors.New("the server was made without Config.Metrics"), listener.Close())
	}
	if s.access.TLS != nil {
		listener = tls.NewListener(listener, s.access.TLS)
	}
	if err := s.scrapes.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (s *Server) newScrapeServer() *http.Server {
	scrapes := &http.Server{ReadTimeout: handshakeTimeout, WriteTimeout: time.Minute, IdleTimeout: 5 * time.Minute}
	m, rows, queue := s.service.metrics, s.service.rows, s.service.queue
	if m == nil {
		return scrapes
	}
	m.Gauge("streams_open", "Calls under way, health checks aside.", s.calls.count)
	m.Gauge("fits_running", "Fits that are computing.", queue.Running)
	m.Gauge("fits_queued", "Fits that wait for their turn.", queue.Waiting)
	m.Gauge("memory_budget_bytes", "The memory budget.", rows.Budget)
	m.Gauge("memory_used_bytes", "The part of the budget that rows, fits and models hold.", func() int64 { return rows.Budget() - rows.Free() })
	m.Gauge("scratch_bytes", "The size of the scratch files.", rows.Spilled)
	paths := http.NewServeMux()
	paths.Handle("GET /metrics", s.access.Protect(m.Handler()))
	scrapes.Handler, scrapes.ErrorLog = paths, slog.NewLogLogger(s.logger.Handler(), slog.LevelDebug)
	return scrapes
}
