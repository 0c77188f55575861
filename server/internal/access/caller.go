package access

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Caller is who makes a call.
type Caller struct {
	// Name is that of the caller's token or certificate, and is empty if neither has one.
	Name string
	// Admin lets the caller change what others own.
	Admin bool
	// Label describes the caller in the log.
	Label string
	// Account is the same for all the calls that count towards one share of the server. It is empty if the
	// server cannot tell its callers apart.
	Account string
}

// Local is the caller of a call from the server's own process, which has the data directory to itself.
var Local = Caller{Admin: true, Label: "local"}

type callerKey struct{}

// WithCaller returns a context for the caller's call.
func WithCaller(ctx context.Context, c Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, c)
}

// CallerOf returns the caller of ctx's call. Without one, it returns a caller with no name and no rights.
func CallerOf(ctx context.Context) Caller {
	c, _ := ctx.Value(callerKey{}).(Caller)
	return c
}

// MayChange refuses, as PermissionDenied, a change to a dataset or a model that someone else owns.
func (c Caller) MayChange(kind, name, owner string) error {
	if owner == "" || owner == c.Name || c.Admin {
		return nil
	}
	return status.Errorf(codes.PermissionDenied, "the %s %q belongs to %q, and only its owner or an administrator may change it; this call is from %q",
		kind, name, owner, c.Label)
}
