package server

import (
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/upload"
)

// sharedKey is the metadata by which a fit says that its samples are in [Config.SharedSamples], and
// will not come as chunks.
const sharedKey = "seifert-shared-samples"

// sharedSamples returns the context for a fit's upload.
func (s *service) sharedSamples(ctx context.Context) (context.Context, error) {
	if len(metadata.ValueFromIncomingContext(ctx, sharedKey)) == 0 {
		return ctx, nil
	}
	if s.config.SharedSamples == nil {
		return nil, status.Error(codes.FailedPrecondition, "this server shares no memory with its caller; send the samples")
	}
	return upload.Lend(ctx, pb.Array_ARRAY_SAMPLES, func(dst []byte, first, count int64) error {
		return readWhenWritten(ctx, s.config.SharedSamples, dst, first*(int64(len(dst))/max(count, 1)))
	}), nil
}

// readWhenWritten waits for a file to grow, so that a fit can start while its caller is still writing.
func readWhenWritten(ctx context.Context, file io.ReaderAt, dst []byte, offset int64) error {
	for {
		n, err := file.ReadAt(dst, offset)
		if n == len(dst) {
			return nil
		}
		if !errors.Is(err, io.EOF) {
			return err
		}
		dst, offset = dst[n:], offset+int64(n)
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Millisecond):
		}
	}
}
