// Package problem builds the errors that carry details for clients, and turns the engine's and the
// system's errors into gRPC statuses. Code that knows the status of its own error, such as NotFound for a
// dataset, returns that status itself, and [Status] passes it on.
package problem

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"syscall"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/protoadapt"
	"google.golang.org/protobuf/types/known/durationpb"

	"seifert/engine"
)

// Invalid reports a fault in a field of a request, as the engine reports its own.
func Invalid(field, format string, args ...any) error {
	return InvalidRow(field, -1, format, args...)
}

// InvalidRow reports a fault in one row of a field.
func InvalidRow(field string, row int, format string, args ...any) error {
	return &engine.InputError{Field: field, Row: row, Column: -1, Reason: fmt.Sprintf(format, args...)}
}

// Busy reports a limit that other calls have used up. Its RetryInfo tells a client that, unlike a limit
// on the call's own size, this one may be tried again.
func Busy(format string, args ...any) error {
	return detailed(status.Newf(codes.ResourceExhausted, format, args...), &errdetails.RetryInfo{RetryDelay: durationpb.New(time.Second / 2)})
}

// Status returns the status error for err, and nil for nil.
func Status(err error) error {
	if _, ok := status.FromError(err); ok {
		return err
	}
	if input, ok := errors.AsType[*engine.InputError](err); ok {
		return badRequest(input)
	}
	code := codes.Internal
	_, limit := errors.AsType[*engine.LimitError](err)
	switch {
	case limit, errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		code = codes.ResourceExhausted
	case errors.Is(err, context.Canceled):
		code = codes.Canceled
	case errors.Is(err, context.DeadlineExceeded):
		code = codes.DeadlineExceeded
	}
	return status.Error(code, err.Error())
}

func badRequest(err *engine.InputError) error {
	violation := &errdetails.BadRequest_FieldViolation{Field: err.Field, Description: strings.ToValidUTF8(err.Reason, "?")}
	if err.Row >= 0 {
		violation.Field += fmt.Sprintf("[%d]", err.Row)
		if err.Column >= 0 {
			violation.Field += fmt.Sprintf("[%d]", err.Column)
		}
	}
	plain := status.New(codes.InvalidArgument, strings.ToValidUTF8(err.Error(), "?"))
	return detailed(plain, &errdetails.BadRequest{FieldViolations: []*errdetails.BadRequest_FieldViolation{violation}})
}

func detailed(plain *status.Status, detail protoadapt.MessageV1) error {
	if s, err := plain.WithDetails(detail); err == nil {
		return s.Err()
	}
	return plain.Err()
}
