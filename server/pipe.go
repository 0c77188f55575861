package server

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
	"seifert/server/internal/upload"
)

// pipeKey is the metadata by which a fit gives the number of the pipe in [Config.PipeDir] that carries
// its samples.
const pipeKey = "seifert-samples-pipe"

// receivePiped reads a fit's samples from its pipe, if it has one.
func (s *service) receivePiped(ctx context.Context, arrays *upload.Upload) error {
	numbers := metadata.ValueFromIncomingContext(ctx, pipeKey)
	if len(numbers) == 0 {
		return nil
	}
	if s.config.PipeDir == "" {
		return status.Error(codes.FailedPrecondition, "this server reads no pipes; send the samples")
	}
	if _, err := strconv.ParseUint(numbers[0], 10, 64); err != nil {
		return problem.Invalid(pipeKey, "it must be a number")
	}
	// A blocking open would wait for ever for a caller that has gone.
	pipe, err := os.OpenFile(filepath.Join(s.config.PipeDir, numbers[0]), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return problem.Invalid(pipeKey, "%v", err)
	}
	defer pipe.Close()
	_ = os.Remove(pipe.Name()) // so that a killed caller leaves nothing behind
	defer context.AfterFunc(ctx, func() { _ = pipe.Close() })()
	if err = arrays.Fill(pb.Array_ARRAY_SAMPLES, pipe); ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}
