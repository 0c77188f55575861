package server

import (
	"context"

	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"

	pb "seifert/gen/go/seifert/v1"
)

// healthService is gRPC's own, but with watches that end when the server does.
type healthService struct {
	*health.Server
	draining <-chan struct{}
	drained  context.Context
	finish   context.CancelFunc
}

func newHealthService(draining <-chan struct{}) *healthService {
	h := &healthService{Server: health.NewServer(), draining: draining}
	h.drained, h.finish = context.WithCancel(context.Background())
	h.SetServingStatus(pb.SeifertService_ServiceDesc.ServiceName, healthpb.HealthCheckResponse_SERVING)
	return h
}

// Watch relies on the status changing only once, before draining begins.
func (h *healthService) Watch(request *healthpb.HealthCheckRequest, stream healthpb.Health_WatchServer) error {
	ctx, told := stream.Context(), healthpb.HealthCheckResponse_UNKNOWN
	for _, next := range []<-chan struct{}{h.draining, h.drained.Done()} {
		now, err := h.Check(ctx, request)
		if err != nil {
			now = &healthpb.HealthCheckResponse{Status: healthpb.HealthCheckResponse_SERVICE_UNKNOWN}
		}
		if now.GetStatus() != told {
			if err := stream.Send(now); err != nil {
				return err
			}
			told = now.GetStatus()
		}
		select {
		case <-next:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return errDraining
}
