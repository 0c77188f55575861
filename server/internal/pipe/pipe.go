// Package pipe receives a fit's samples through a named pipe, for a private server and the Python
// process that started it. The other end is the Python package's _pipe.py.
//
// It exists only for speed. Sent through gRPC, the 308 MB of the sample prism make Python's first fit
// take 20% more processor time, and later fits 48% more.
package pipe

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

// key is the metadata in which a fit gives the number of its pipe.
const key = "seifert-samples-pipe"

// Receive reads a fit's samples from its pipe in dir, if the call names one. With an empty dir it refuses
// such a call.
func Receive(ctx context.Context, dir string, arrays *upload.Upload) error {
	numbers := metadata.ValueFromIncomingContext(ctx, key)
	if len(numbers) == 0 {
		return nil
	}
	if dir == "" {
		return status.Error(codes.FailedPrecondition, "this server reads no pipes; send the samples")
	}
	if _, err := strconv.ParseUint(numbers[0], 10, 64); err != nil {
		return problem.Invalid(key, "it must be a number")
	}
	// A blocking open would wait for ever for a caller that has gone.
	pipe, err := os.OpenFile(filepath.Join(dir, numbers[0]), os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return problem.Invalid(key, "%v", err)
	}
	defer pipe.Close()
	_ = os.Remove(pipe.Name()) // so that a killed caller leaves nothing behind
	defer context.AfterFunc(ctx, func() { _ = pipe.Close() })()
	if err = arrays.Fill(pb.Array_ARRAY_SAMPLES, pipe); ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}
