package client

import (
	"context"
	"time"

	pb "seifert/gen/go/seifert/v1"
)

// WatchOptions has defaults for everything.
type WatchOptions struct {
	// Fit is as for a fit with [FromDataset].
	Fit *pb.FitOptions
	// Interval is the least pause between updates. The default is a second, or the time that the last
	// update took if that is longer.
	Interval time.Duration
	// Queued, if set, is told the place in the server's queue while an update waits for its turn.
	Queued func(*pb.Progress)
	Reconnect
}

// Watch calls handle with the answer on a dataset's rows, at once and then whenever more have arrived.
// It goes on, also across a lost connection, until ctx ends, the dataset is deleted or handle returns an
// error, which Watch returns. It never returns nil.
func (c *Client) Watch(ctx context.Context, dataset string, options WatchOptions, handle func(*pb.WatchUpdate) error) error {
	request := &pb.WatchRequest{Dataset: dataset, Options: options.Fit, IntervalSeconds: options.Interval.Seconds()}
	seen := int64(-1)
	return c.resume(ctx, options.Reconnect, func(ctx context.Context) (progress, error) {
		stream, err := c.service.Watch(ctx, request, c.readiness())
		if err != nil {
			return unanswered, err
		}
		got := unanswered
		err = receive(stream.Recv, func(event *pb.WatchResponse) (err error) {
			if place := event.GetProgress(); place != nil && options.Queued != nil {
				options.Queued(place)
			}
			update := event.GetUpdate()
			if update == nil {
				return nil
			}
			if got = advanced; update.GetSummary().GetRows() == seen { // the first after reconnecting, with no news
				return nil
			}
			seen = update.GetSummary().GetRows()
			if err = handle(update); err != nil {
				got = failed
			}
			return err
		})
		if err == nil {
			err = incomplete("being cancelled")
		}
		return got, err
	})
}
