// Package client calls a Seifert server.
//
// [Client.Fit] finds the circle bundle that samples fill, [Client.Transform] gives new samples
// coordinates from a fit's model, and [Client.Classify] takes the caller's own transition maps. Rows
// come from memory through [Slice], or from any other [Rows], such as the files that package input
// opens. Options and results are the API's own messages, whose .proto files are their reference.
//
// A fault in the input is an [*InputError]. Any other failure of a call is a gRPC status error, or
// the error that the caller's own rows or callback returned.
package client

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
)

// Client is safe for concurrent use.
type Client struct {
	service pb.SeifertServiceClient
	owned   *grpc.ClientConn
	local   borrower // nil unless the server is in this process
	settings
}

type settings struct {
	timeout      time.Duration
	waitForReady bool
	retries      int
	dial         []grpc.DialOption
}

// Option changes how a client connects and calls.
type Option func(*settings)

// WithTimeout gives each call a deadline, which covers all its retries.
func WithTimeout(timeout time.Duration) Option { return func(s *settings) { s.timeout = timeout } }

// WithWaitForReady makes a call wait for the server to come up, instead of failing at once.
func WithWaitForReady() Option { return func(s *settings) { s.waitForReady = true } }

// WithRetries repeats a call up to n times if it fails as Unavailable, pausing twice as long each
// time. A call with a callback is not repeated once the callback has had anything but progress.
func WithRetries(n int) Option { return func(s *settings) { s.retries = n } }

// WithDialOptions passes options, such as credentials, to the connection that [Dial] makes.
func WithDialOptions(options ...grpc.DialOption) Option {
	return func(s *settings) { s.dial = append(s.dial, options...) }
}

// Dial returns a client of the server at host:port or unix:PATH. It connects on the first call, without
// encryption unless [WithDialOptions] gives credentials.
func Dial(address string, options ...Option) (*Client, error) {
	const socketBytes = 256 << 10
	c := New(nil, options...)
	conn, err := grpc.NewClient(address, append([]grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 30 * time.Second, Timeout: time.Minute}),
		grpc.WithReadBufferSize(socketBytes),
		grpc.WithWriteBufferSize(socketBytes),
		grpc.WithDisableServiceConfig(), // saves a DNS query that can take seconds
	}, c.dial...)...)
	if err != nil {
		return nil, err
	}
	c.service, c.owned = pb.NewSeifertServiceClient(conn), conn
	return c, nil
}

// New returns a client on a connection that the caller keeps, such as a server's in-process one.
func New(conn grpc.ClientConnInterface, options ...Option) *Client {
	c := &Client{service: pb.NewSeifertServiceClient(conn)}
	c.local, _ = conn.(borrower)
	for _, option := range options {
		option(&c.settings)
	}
	return c
}

// Close closes the connection, if [Dial] made it.
func (c *Client) Close() error {
	if c.owned == nil {
		return nil
	}
	return c.owned.Close()
}

// Classify computes the classes of the caller's own transition maps.
func (c *Client) Classify(ctx context.Context, request *pb.ClassifyRequest) (*pb.ClassifyResponse, error) {
	var response *pb.ClassifyResponse
	err := c.call(ctx, func(ctx context.Context) (_ bool, err error) {
		response, err = c.service.Classify(ctx, request, c.readiness(), grpc.MaxCallRecvMsgSize(math.MaxInt32))
		return true, err
	})
	return response, err
}

func (c *Client) readiness() grpc.CallOption { return grpc.WaitForReady(c.waitForReady) }

// call runs attempt under the client's deadline, and again while the server is unavailable and the
// attempt says that it can be repeated. Each attempt's context ends with it, which frees its stream.
func (c *Client) call(ctx context.Context, attempt func(context.Context) (repeatable bool, err error)) error {
	const firstPause, longestPause = 250 * time.Millisecond, 30 * time.Second
	if c.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.timeout)
		defer cancel()
	}
	for retry, pause := 0, firstPause; ; retry, pause = retry+1, min(2*pause, longestPause) {
		attemptCtx, cancel := context.WithCancel(ctx)
		repeatable, err := attempt(attemptCtx)
		cancel()
		if !repeatable || retry >= c.retries || status.Code(err) != codes.Unavailable {
			return asInputError(err)
		}
		select {
		case <-time.After(pause + rand.N(pause/2)): // so that the jobs of a batch do not come back together
		case <-ctx.Done():
			return status.Errorf(status.FromContextError(ctx.Err()).Code(), "%v, after: %s", ctx.Err(), status.Convert(err).Message())
		}
	}
}
