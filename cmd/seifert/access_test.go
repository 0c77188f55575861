//go:build linux

package main

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/emptypb"

	pb "seifert/gen/go/seifert/v1"
)

// certify writes NAME.pem and NAME.key, signed by the issuer or else by itself as an authority.
func certify(t *testing.T, name string, issuer *tls.Certificate, life time.Duration) *tls.Certificate {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-2 * time.Hour), NotAfter: time.Now().Add(life), BasicConstraintsValid: true, IsCA: issuer == nil,
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	public, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, key.Public(), issuer.PrivateKey)
	must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	must(t, os.WriteFile(name+".pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: public}), 0o600))
	must(t, os.WriteFile(name+".key", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600))
	pair, err := tls.LoadX509KeyPair(name+".pem", name+".key")
	must(t, err)
	return &pair
}

// guardedMethods walks the service's descriptor, so that a new RPC is covered as soon as it exists.
func guardedMethods() []string {
	names := []string{"/grpc.reflection.v1.ServerReflection/ServerReflectionInfo", "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"}
	service := pb.File_seifert_v1_service_proto.Services().Get(0)
	for i := range service.Methods().Len() {
		names = append(names, "/"+string(service.FullName())+"/"+string(service.Methods().Get(i).Name()))
	}
	return names
}

// knock sends an empty request to a method of any kind.
func knock(ctx context.Context, conn *grpc.ClientConn, method string) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := conn.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true}, method)
	if err != nil {
		return err
	}
	_ = stream.SendMsg(new(emptypb.Empty)) // if it fails, RecvMsg has the status
	return stream.RecvMsg(new(emptypb.Empty))
}

func TestEveryCallNeedsItsCredentials(t *testing.T) {
	t.Chdir(t.TempDir())
	authority := certify(t, "ca", nil, time.Hour)
	certify(t, "server", authority, time.Hour)
	good, expired := certify(t, "client", authority, time.Hour), certify(t, "expired", authority, -time.Hour)
	foreign := certify(t, "foreign", certify(t, "other", nil, time.Hour), time.Hour)
	must(t, os.WriteFile("tokens", []byte("# the first user\nsecret-1\r\n\nsecret-2"), 0o600))
	roots := x509.NewCertPool()
	roots.AddCert(authority.Leaf)
	presenting := func(certificate *tls.Certificate) *tls.Config {
		return &tls.Config{RootCAs: roots, GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return certificate, nil }}
	}
	with := func(certificate *tls.Certificate) credentials.TransportCredentials {
		return credentials.NewTLS(presenting(certificate))
	}
	none, plain := new(tls.Certificate), insecure.NewCredentials()

	const encrypted = "--log-level debug --tls-cert server.pem --tls-key server.key "
	both, mutual := serve(t, encrypted+"--tls-client-ca ca.pem --token-file tokens"), serve(t, encrypted+"--tls-client-ca ca.pem")
	tokens := serve(t, "--log-level debug SEIFERT_TOKEN_FILE=tokens")
	for name, c := range map[string]struct {
		server        *process
		transport     credentials.TransportCredentials
		authorization string
		want          codes.Code // OK if the call is to reach its handler, and Unavailable if the handshake is to fail
	}{
		"both":                {both, with(good), "Bearer secret-2", codes.OK},
		"no token":            {both, with(good), "", codes.Unauthenticated},
		"wrong token":         {both, with(good), "Bearer secret-3", codes.Unauthenticated},
		"no certificate":      {both, with(none), "Bearer secret-1", codes.Unauthenticated},
		"foreign certificate": {both, with(foreign), "Bearer secret-1", codes.Unavailable},
		"expired certificate": {both, with(expired), "Bearer secret-1", codes.Unavailable},
		"no encryption":       {both, plain, "Bearer secret-1", codes.Unavailable},
		"certificate alone":   {mutual, with(good), "", codes.OK},
		"nothing":             {mutual, with(none), "", codes.Unauthenticated},
		"token alone":         {tokens, plain, "bearer secret-1", codes.OK},
		"no header":           {tokens, plain, "", codes.Unauthenticated},
		"empty token":         {tokens, plain, "Bearer", codes.Unauthenticated},
		"part of a token":     {tokens, plain, "Bearer secret-", codes.Unauthenticated},
		"a comment":           {tokens, plain, "Bearer # the first user", codes.Unauthenticated},
		"another scheme":      {tokens, plain, "Basic secret-1", codes.Unauthenticated},
	} {
		ctx, conn := patient(t), c.server.dial(grpc.WithTransportCredentials(c.transport))
		if c.authorization != "" {
			ctx = metadata.AppendToOutgoingContext(ctx, "authorization", c.authorization)
		}
		for _, method := range guardedMethods() {
			s := status.Convert(knock(ctx, conn, method))
			got := s.Code()
			if got == codes.InvalidArgument || got == codes.FailedPrecondition {
				got = codes.OK
			}
			if got != c.want || strings.Contains(s.Message(), "secret") {
				t.Errorf("%s, %s: got %v, want %v", name, method, s, c.want)
			}
		}
		if _, err := healthpb.NewHealthClient(conn).Check(ctx, nil); (err != nil) != (c.want == codes.Unavailable) {
			t.Errorf("%s: a health check got %v", name, err)
		}
		must(t, conn.Close())
	}

	for _, c := range []struct {
		certificate *tls.Certificate
		token       string
		want        int
	}{{good, "secret-1", http.StatusOK}, {good, "secret-3", http.StatusUnauthorized}, {none, "secret-1", http.StatusUnauthorized}} {
		request, err := http.NewRequestWithContext(patient(t), http.MethodGet, "https://"+both.metrics+"/metrics", nil)
		must(t, err)
		request.Header.Set("Authorization", "Bearer "+c.token)
		response, err := (&http.Transport{TLSClientConfig: presenting(c.certificate), DisableKeepAlives: true}).RoundTrip(request)
		must(t, err)
		if must(t, response.Body.Close()); response.StatusCode != c.want {
			t.Errorf("a scrape got %s, want %d", response.Status, c.want)
		}
	}

	// Ten rows are inconclusive, which is status 3.
	demo := "demo klein --rows 10 --ca-file ca.pem --server " + both.address
	run(t, demo+" --cert-file client.pem --key-file client.key --token-file tokens", 3, "")
	run(t, demo+" --token-file tokens", 1, "needs a client certificate")
	t.Setenv("SEIFERT_CERT_FILE", "client.pem")
	t.Setenv("SEIFERT_KEY_FILE", "client.key")
	run(t, demo, 1, "needs a bearer token")
	t.Setenv("SEIFERT_TOKEN", "secret-2")
	run(t, demo, 3, "")
	run(t, demo+" --ca-file other.pem", 1, "unknown authority")
	run(t, demo+" --server-name elsewhere", 1, "elsewhere")
	run(t, "demo klein --rows 10", 3, "") // the variables do not trouble a fit in process

	for _, p := range []*process{both, tokens} {
		if p.stop(); strings.Contains(p.log(), "secret") || !strings.Contains(p.log(), "Unauthenticated") {
			t.Errorf("the log has a token, or lacks the refusals:\n%s", p.log())
		}
	}
}

func TestBadCredentialsAreBadUsage(t *testing.T) {
	t.Chdir(t.TempDir())
	certify(t, "ca", nil, time.Hour)
	must(t, os.WriteFile("tokens", []byte("one\n"), 0o600))
	must(t, os.WriteFile("empty", []byte("# none\n"), 0o600))
	must(t, os.WriteFile("spaced", []byte("one\nBearer two\n"), 0o600))
	// The scratch folder is missing, so that a server which passed the guard would still not bind.
	const serve, encrypted = "serve --scratch absent ", "--tls-cert ca.pem --tls-key ca.key "
	for line, message := range map[string]string{
		serve + "--listen :0 --token-file tokens":                     "without encryption (--tls-cert and --tls-key);",
		serve + "--listen 0.0.0.0:0 " + encrypted:                     "without authentication (--token-file or --tls-client-ca);",
		serve + "--metrics-listen [::]:0":                             "--metrics-listen [::]:0 would let other machines in",
		serve + "--listen :0 --insecure":                              "--scratch: ",
		serve + "--listen :0 " + encrypted + "--token-file tokens":    "--scratch: ",
		serve + "--listen :0 " + encrypted + "--tls-client-ca ca.pem": "--scratch: ",
		serve + "--tls-cert ca.pem":                                   "--tls-cert and --tls-key go together",
		serve + "--tls-client-ca ca.pem":                              "--tls-client-ca needs --tls-cert",
		serve + encrypted + "--tls-client-ca tokens":                  "holds no PEM certificate",
		serve + "--token-file empty":                                  "--token-file: it holds no token",
		serve + "--token-file spaced":                                 "--token-file: line 2 must be",
		serve + "--token-file secret":                                 "--token-file: no such file",
		"demo --token-file tokens":                                    "give --server",
		"demo --server unix:none --tls=false --ca-file ca.pem":        "--tls is false",
		"demo --server unix:none --cert-file ca.pem":                  "--cert-file and --key-file go together",
	} {
		run(t, line, 2, message)
	}
}
