package client

import (
	"strconv"
	"strings"
	"time"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// InputError is a fault in the options or rows of a call. Its gRPC code is InvalidArgument.
type InputError struct {
	// Field names the option or array, as the API spells it.
	Field string
	// Row and Column count from zero, and are -1 where the fault has no such place.
	Row, Column int64
	Reason      string

	status *status.Status
}

func (e *InputError) Error() string { return e.GRPCStatus().Message() }

// GRPCStatus lets package status read the error.
func (e *InputError) GRPCStatus() *status.Status {
	if e.status == nil {
		return status.New(codes.InvalidArgument, e.Field+": "+e.Reason)
	}
	return e.status
}

// retryable tells a failure that may pass from one that the same call would meet again.
func retryable(err error) bool { return status.Code(err) == codes.Unavailable || retryDelay(err) > 0 }

// retryDelay is the pause that a busy server asks for, or 0 for any other error.
func retryDelay(err error) time.Duration {
	if s := status.Convert(err); s.Code() == codes.ResourceExhausted {
		for _, detail := range s.Details() {
			if retry, ok := detail.(*errdetails.RetryInfo); ok {
				return max(retry.GetRetryDelay().AsDuration(), 1)
			}
		}
	}
	return 0
}

// asInputError returns err itself unless it is a status that names a field.
func asInputError(err error) error {
	s, ok := status.FromError(err)
	if !ok || s.Code() != codes.InvalidArgument {
		return err
	}
	for _, detail := range s.Details() {
		request, ok := detail.(*errdetails.BadRequest)
		if !ok || len(request.GetFieldViolations()) == 0 {
			continue
		}
		violation := request.GetFieldViolations()[0]
		path := strings.Split(strings.ReplaceAll(violation.GetField(), "]", ""), "[")
		place := [2]int64{-1, -1}
		for i, text := range path[1:min(len(path), 3)] {
			if n, err := strconv.ParseInt(text, 10, 64); err == nil {
				place[i] = n
			}
		}
		return &InputError{Field: path[0], Row: place[0], Column: place[1], Reason: violation.GetDescription(), status: s}
	}
	return err
}
