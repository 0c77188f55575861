package client

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
)

func (s *settings) credentials(address string) ([]grpc.DialOption, error) {
	if strings.ContainsFunc(s.token, func(r rune) bool { return r < '!' || r > '~' }) {
		return nil, errors.New("the token must be printable ASCII, with no spaces or line ends")
	}
	options := []grpc.DialOption{grpc.WithTransportCredentials(s.transportTo(address))}
	if s.token != "" {
		options = append(options, grpc.WithPerRPCCredentials(bearer(s.token)))
	}
	return options, nil
}

func (s *settings) transportTo(address string) credentials.TransportCredentials {
	switch {
	case s.transport != nil:
		return s.transport
	case s.token != "" && !onThisMachine(address):
		return credentials.NewTLS(nil)
	}
	return insecure.NewCredentials()
}

func onThisMachine(address string) bool {
	if strings.HasPrefix(address, "unix:") {
		return true
	}
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	ip, _ := netip.ParseAddr(address)
	return address == "localhost" || ip.IsLoopback()
}

type bearer string

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": "Bearer " + string(b)}, nil
}

// RequireTransportSecurity leaves that to Dial, which knows the address.
func (bearer) RequireTransportSecurity() bool { return false }
