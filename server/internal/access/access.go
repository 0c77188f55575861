// Package access decides who may call the server, and who each caller is. No error of its own repeats a token.
package access

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
)

// Credentials are what a server accepts. The fields are those of server.Config.
type Credentials struct {
	TLS        *tls.Config
	Tokens     []string
	TokenNames map[string]string
	Admins     []string
}

// Policy asks for a token, a certificate, both or neither. It is safe for concurrent use.
type Policy struct {
	// TLS is what a listener is to use, or nil. It follows each Reload.
	TLS     *tls.Config
	current atomic.Pointer[rules]
}

// rules are credentials that have been checked, with digests in place of the tokens.
type rules struct {
	tls    *tls.Config
	tokens []token
	admins []string
}

type token struct {
	digest [sha256.Size]byte
	name   string
}

// New returns a policy that asks for one of the tokens, if there are any, and for a certificate, if the
// TLS configuration has ClientCAs.
func New(c Credentials) (*Policy, error) {
	r, err := newRules(c)
	if err != nil {
		return nil, err
	}
	p := new(Policy)
	if p.current.Store(r); r.tls != nil {
		p.TLS = &tls.Config{GetConfigForClient: p.configForClient}
	}
	return p, nil
}

// Reload replaces the credentials. It refuses to drop a kind of protection, or to turn on encryption, and
// then changes nothing.
func (p *Policy) Reload(c Credentials) error {
	r, err := newRules(c)
	if err != nil {
		return err
	}
	switch old := p.current.Load(); {
	case (old.tls == nil) != (r.tls == nil):
		return errors.New("TLS cannot be turned on or off without a restart")
	case old.mutual() && !r.mutual(), len(old.tokens) > 0 && len(r.tokens) == 0:
		return errors.New("tokens or client certificates cannot be turned off without a restart")
	}
	p.current.Store(r)
	return nil
}

func newRules(c Credentials) (*rules, error) {
	r := &rules{tls: c.TLS.Clone(), admins: slices.Clone(c.Admins)}
	if r.mutual() {
		r.tls.ClientAuth = tls.VerifyClientCertIfGiven // a health probe has none; identify asks for it
	}
	for i, text := range c.Tokens {
		if text == "" || strings.ContainsFunc(text, func(r rune) bool { return r < '!' || r > '~' }) {
			return nil, fmt.Errorf("token %d must be printable ASCII, with no spaces", i+1)
		}
		r.tokens = append(r.tokens, token{sha256.Sum256([]byte(text)), c.TokenNames[text]})
	}
	for text, name := range c.TokenNames {
		if !slices.Contains(c.Tokens, text) {
			return nil, fmt.Errorf("the token named %q is not among the tokens", name)
		}
	}
	return r, nil
}

func (r *rules) mutual() bool { return r.tls != nil && r.tls.ClientCAs != nil }

func (p *Policy) configForClient(hello *tls.ClientHelloInfo) (*tls.Config, error) {
	config := p.current.Load().tls
	if config.GetConfigForClient == nil {
		return config, nil
	}
	own, err := config.GetConfigForClient(hello)
	return cmp.Or(own, config), err
}

// Identify returns the caller of a gRPC call, or refuses the call as Unauthenticated.
func (p *Policy) Identify(ctx context.Context) (Caller, error) {
	var connection *tls.ConnectionState
	if remote, ok := peer.FromContext(ctx); ok {
		if info, ok := remote.AuthInfo.(credentials.TLSInfo); ok {
			connection = &info.State
		}
	}
	caller, err := p.current.Load().identify(connection, metadata.ValueFromIncomingContext(ctx, "authorization"))
	if err != nil {
		return Caller{}, status.Error(codes.Unauthenticated, err.Error())
	}
	return caller, nil
}

// Protect holds HTTP requests to the same policy.
func (p *Policy) Protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, err := p.current.Load().identify(r.TLS, r.Header.Values("Authorization")); err != nil {
			w.Header().Set("WWW-Authenticate", "Bearer")
			http.Error(w, err.Error(), http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (r *rules) identify(connection *tls.ConnectionState, authorization []string) (Caller, error) {
	if !r.mutual() && len(r.tokens) == 0 {
		return Caller{Admin: true, Label: "anonymous"}, nil
	}
	var c Caller
	if r.mutual() {
		certificate := r.trusted(connection)
		if certificate == nil {
			return c, errors.New("the server needs a client certificate from an authority that it trusts")
		}
		c.Name = nameOf(certificate)
		c.Label = fmt.Sprintf("certificate %x", certificate.SerialNumber)
	}
	if len(r.tokens) > 0 {
		i, err := r.findToken(authorization)
		if err != nil {
			return c, err
		}
		c.Name = cmp.Or(r.tokens[i].name, c.Name)
		c.Label = fmt.Sprintf("unnamed token %d", i+1)
	}
	if c.Name != "" {
		c.Label, c.Admin = c.Name, slices.Contains(r.admins, c.Name)
	}
	if r.mutual() || len(r.tokens) > 1 { // with a single token there is nobody to share with
		c.Account = c.Label
	}
	return c, nil
}

// trusted returns the client's certificate, or nil if there is no valid one. The handshake has checked it,
// but the connection may be older than the present list of authorities.
func (r *rules) trusted(connection *tls.ConnectionState) *x509.Certificate {
	if connection == nil || len(connection.VerifiedChains) == 0 {
		return nil
	}
	chain := connection.PeerCertificates
	options := x509.VerifyOptions{Roots: r.tls.ClientCAs, Intermediates: x509.NewCertPool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
	if r.tls.Time != nil {
		options.CurrentTime = r.tls.Time()
	}
	for _, issuer := range chain[1:] {
		options.Intermediates.AddCert(issuer)
	}
	if _, err := chain[0].Verify(options); err != nil {
		return nil
	}
	return chain[0]
}

// nameOf returns a certificate's common name, or else its first alternative name, or "".
func nameOf(c *x509.Certificate) string {
	names := slices.Concat([]string{c.Subject.CommonName}, c.EmailAddresses, c.DNSNames)
	for _, uri := range c.URIs {
		names = append(names, uri.String())
	}
	return strings.ToValidUTF8(cmp.Or(names...), "?")
}

// findToken compares digests, which hides a token's length too, and compares every one of them.
func (r *rules) findToken(authorization []string) (int, error) {
	if len(authorization) != 1 {
		return 0, errors.New("the server needs a bearer token")
	}
	scheme, text, _ := strings.Cut(authorization[0], " ")
	digest, found := sha256.Sum256([]byte(text)), -1
	for i, known := range r.tokens {
		found = subtle.ConstantTimeSelect(subtle.ConstantTimeCompare(digest[:], known.digest[:]), i, found)
	}
	if found < 0 || !strings.EqualFold(scheme, "Bearer") {
		return 0, errors.New("the server does not accept this bearer token")
	}
	return found, nil
}
