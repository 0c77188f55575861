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
	"crypto/tls"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials"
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
	token        string
	transport    credentials.TransportCredentials // nil leaves the choice to Dial
	dial         []grpc.DialOption
}

// Option changes how a client connects and calls.
type Option func(*settings)

// WithTimeout gives each call a deadline, which covers all its retries.
func WithTimeout(timeout time.Duration) Option { return func(s *settings) { s.timeout = timeout } }

// WithWaitForReady makes a call wait for the server to come up, instead of failing at once.
func WithWaitForReady() Option { return func(s *settings) { s.waitForReady = true } }

// WithRetries repeats a call up to n times while the server is unavailable or busy, as when its queue
// is full, pausing twice as long each time. A call that is itself past a limit is not repeated, nor one
// whose callback has had anything but progress.
func WithRetries(n int) Option { return func(s *settings) { s.retries = n } }

// WithTLS encrypts the connection that [Dial] makes. An empty config trusts the system's authorities,
// and one with Certificates does mutual TLS. With nil there is no encryption, even of a token.
func WithTLS(config *tls.Config) Option {
	return func(s *settings) {
		if s.transport = insecure.NewCredentials(); config != nil {
			s.transport = credentials.NewTLS(config)
		}
	}
}

// WithToken sends a bearer token, unless it is empty, with each call on the connection that [Dial] makes.
func WithToken(token string) Option { return func(s *settings) { s.token = token } }

// WithDialOptions passes gRPC's own options to the connection that [Dial] makes.
func WithDialOptions(options ...grpc.DialOption) Option {
	return func(s *settings) { s.dial = append(s.dial, options...) }
}

// Dial returns a client of the server at host:port or unix:PATH. It connects on the first call.
// Unless [WithTLS] says otherwise, it encrypts only if a token would leave this machine.
func Dial(address string, options ...Option) (*Client, error) {
	const socketBytes = 256 << 10
	c := New(nil, options...)
	trust, err := c.credentials(address)
	if err != nil {
		return nil, err
	}
	reconnect := backoff.DefaultConfig // whose pauses of up to two minutes would miss a restart
	reconnect.BaseDelay, reconnect.MaxDelay = 100*time.Millisecond, 5*time.Second
	conn, err := grpc.NewClient(address, slices.Concat(trust, []grpc.DialOption{
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: reconnect, MinConnectTimeout: 20 * time.Second}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 30 * time.Second, Timeout: time.Minute}),
		grpc.WithReadBufferSize(socketBytes),
		grpc.WithWriteBufferSize(socketBytes),
		grpc.WithDisableServiceConfig(), // saves a DNS query that can take seconds
	}, c.dial)...)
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

// call runs attempt under the client's deadline, and again while its error is retryable and the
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
		if !repeatable || retry >= c.retries || !retryable(err) {
			return asInputError(err)
		}
		pause = max(pause, retryDelay(err))
		select {
		case <-time.After(pause + rand.N(pause/2)): // so that the jobs of a batch do not come back together
		case <-ctx.Done():
			return status.Errorf(status.FromContextError(ctx.Err()).Code(), "%v, after: %s", ctx.Err(), status.Convert(err).Message())
		}
	}
}
