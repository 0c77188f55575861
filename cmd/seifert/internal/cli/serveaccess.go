package cli

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/usage"
	"seifert/server"
)

// accessFlags says who may call a server, and so where it may listen.
type accessFlags struct {
	certificate, key, authorities, tokens string
	admins                                []string
	insecure                              bool
}

func (a *accessFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&a.certificate, "tls-cert", "", "encrypt, with the PEM certificate in `FILE`")
	flags.StringVar(&a.key, "tls-key", "", "the PEM key `FILE` of --tls-cert")
	flags.StringVar(&a.authorities, "tls-client-ca", "", "ask for a client certificate signed by one of those in `FILE`")
	flags.StringVar(&a.tokens, "token-file", "", "ask for one of the bearer tokens in `FILE`, which has TOKEN or TOKEN name=NAME on each line")
	flags.StringSliceVar(&a.admins, "admin", nil, "let the callers with these `NAMES` change what others own")
	flags.BoolVar(&a.insecure, "insecure", false, "allow an address beyond loopback without both encryption and authentication")
}

// configure reads the files that the flags name, and warns of weak credentials through config's logger.
func (a *accessFlags) configure(config *server.Config) error {
	identity, err := connect.ReadIdentity("--tls-cert and --tls-key", a.certificate, a.key)
	if err != nil {
		return err
	}
	if identity != nil {
		warnOfExpiry(config.Logger, identity[0].Leaf)
		config.TLS = &tls.Config{Certificates: identity}
		if config.TLS.ClientCAs, err = connect.ReadAuthorities("--tls-client-ca", a.authorities); err != nil {
			return err
		}
	} else if a.authorities != "" {
		return usage.Errorf("--tls-client-ca needs --tls-cert and --tls-key")
	}
	if config.Admins = a.admins; len(a.admins) > 0 && a.tokens == "" && a.authorities == "" {
		return usage.Errorf("--admin needs callers with names, from --token-file or --tls-client-ca")
	}
	if a.tokens == "" {
		return nil
	}
	tokens, err := connect.ReadTokens(a.tokens)
	config.TokenNames = map[string]string{}
	for _, token := range tokens {
		config.Tokens, config.TokenNames[token.Secret] = append(config.Tokens, token.Secret), token.Name
		if len(token.Secret) < shortestSafeToken {
			config.Logger.Warn(fmt.Sprintf("a token of fewer than %d characters can be guessed; make one with: openssl rand -hex 32", shortestSafeToken),
				"line", token.Line)
		}
	}
	return err
}

// shortestSafeToken is the length at which random hexadecimal digits have 64 bits.
const shortestSafeToken = 16

// warnOfExpiry warns of a certificate that clients refuse, or soon will.
func warnOfExpiry(logger *slog.Logger, certificate *x509.Certificate) {
	const notice = 14 * 24 * time.Hour
	switch now := time.Now(); {
	case certificate == nil:
	case now.After(certificate.NotAfter):
		logger.Warn("the certificate of --tls-cert has expired, so clients will refuse it; renew it and send SIGHUP", "expired", certificate.NotAfter)
	case now.Before(certificate.NotBefore):
		logger.Warn("the certificate of --tls-cert is not valid yet, so clients will refuse it", "valid_from", certificate.NotBefore)
	case now.Add(notice).After(certificate.NotAfter):
		logger.Warn("the certificate of --tls-cert expires soon; renew it and send SIGHUP", "expires", certificate.NotAfter)
	}
}

// lacking names what a server needs before other machines may reach it, or is empty.
func (a *accessFlags) lacking() string {
	var needs []string
	if a.certificate == "" {
		needs = append(needs, "encryption (--tls-cert and --tls-key)")
	}
	if a.tokens == "" && a.authorities == "" {
		needs = append(needs, "authentication (--token-file or --tls-client-ca)")
	}
	return strings.Join(needs, " and ")
}

// resolve reads the address that a flag gives, and refuses one that would expose the server.
func (a *accessFlags) resolve(flag, text string) (net.Addr, error) {
	if path, ok := strings.CutPrefix(text, "unix:"); ok {
		if path = strings.TrimPrefix(path, "//"); path == "" {
			return nil, usage.Errorf("%s: unix: needs a path", flag)
		}
		return &net.UnixAddr{Net: "unix", Name: path}, nil
	}
	address, err := net.ResolveTCPAddr("tcp", text)
	if err != nil {
		return nil, usage.Errorf("%s: %w", flag, err)
	}
	if lacking := a.lacking(); lacking != "" && !a.insecure && !address.IP.IsLoopback() {
		return nil, usage.Errorf("%s %s would let other machines in without %s; add that, listen on 127.0.0.1 or unix:PATH, "+
			"or pass --insecure", flag, text, lacking)
	}
	return address, nil
}

// listen also returns the address that was bound, as a client would name it.
func listen(address net.Addr) (net.Listener, string, error) {
	var scheme string
	if address.Network() == "unix" {
		scheme = "unix:"
		removeDeadSocket(address.String())
	}
	listener, err := net.Listen(address.Network(), address.String())
	if err != nil {
		return nil, "", err
	}
	return listener, scheme + listener.Addr().String(), nil
}

// removeDeadSocket clears away the socket of a server that was killed, and nothing else.
func removeDeadSocket(path string) {
	if info, err := os.Lstat(path); err != nil || info.Mode().Type() != fs.ModeSocket {
		return
	}
	conn, err := net.Dial("unix", path)
	if err == nil {
		_ = conn.Close()
	} else if errors.Is(err, syscall.ECONNREFUSED) {
		_ = os.Remove(path) // if this fails, so does listening, which says why
	}
}
