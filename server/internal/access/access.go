// Package access decides who may call the server. No error of its own repeats a token.
package access

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
)

// Policy asks for a token, a certificate, both or neither.
type Policy struct {
	// TLS is what a listener is to use, or nil.
	TLS     *tls.Config
	digests [][sha256.Size]byte
}

// New returns a policy that asks for one of the tokens, if there are any, and for a certificate, if
// config has ClientCAs.
func New(config *tls.Config, tokens []string) (*Policy, error) {
	p := &Policy{TLS: config.Clone()}
	if p.mutual() {
		p.TLS.ClientAuth = tls.VerifyClientCertIfGiven // a health probe has none; Check asks for it
	}
	for i, token := range tokens {
		if token == "" || strings.ContainsFunc(token, func(r rune) bool { return r < '!' || r > '~' }) {
			return nil, fmt.Errorf("token %d must be printable ASCII, with no spaces", i+1)
		}
		p.digests = append(p.digests, sha256.Sum256([]byte(token)))
	}
	return p, nil
}

func (p *Policy) mutual() bool { return p.TLS != nil && p.TLS.ClientCAs != nil }

// Check refuses a gRPC call as Unauthenticated, or returns nil.
func (p *Policy) Check(ctx context.Context) error {
	var connection *tls.ConnectionState
	if caller, ok := peer.FromContext(ctx); ok {
		if info, ok := caller.AuthInfo.(credentials.TLSInfo); ok {
			connection = &info.State
		}
	}
	if err := p.check(connection, metadata.ValueFromIncomingContext(ctx, "authorization")); err != nil {
		return status.Error(codes.Unauthenticated, err.Error())
	}
	return nil
}

// Protect holds HTTP requests to the same policy.
func (p *Policy) Protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := p.check(r.TLS, r.Header.Values("Authorization")); err != nil {
			w.Header().Set("WWW-Authenticate", "Bearer")
			http.Error(w, err.Error(), http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (p *Policy) check(connection *tls.ConnectionState, authorization []string) error {
	switch {
	case p.mutual() && (connection == nil || len(connection.VerifiedChains) == 0):
		return errors.New("the server needs a client certificate from an authority that it trusts")
	case len(p.digests) == 0:
		return nil
	case len(authorization) != 1:
		return errors.New("the server needs a bearer token")
	}
	// Digests hide a token's length too, and every one is compared.
	scheme, token, _ := strings.Cut(authorization[0], " ")
	digest, matches := sha256.Sum256([]byte(token)), 0
	for _, known := range p.digests {
		matches |= subtle.ConstantTimeCompare(digest[:], known[:])
	}
	if matches == 0 || !strings.EqualFold(scheme, "Bearer") {
		return errors.New("the server does not accept this bearer token")
	}
	return nil
}
