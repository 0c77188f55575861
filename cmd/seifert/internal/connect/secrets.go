package connect

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io/fs"
	"os"
	"strings"

	"seifert/cmd/seifert/internal/usage"
)

// ReadTokens returns the lines of a --token-file that are neither blank nor comments. Its errors
// repeat neither a line nor the path, where a token is easily put by mistake.
func ReadTokens(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, usage.Errorf("--token-file: %w", failure.Err)
	} else if err != nil {
		return nil, err
	}
	var tokens []string
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n") {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case strings.ContainsFunc(line, func(r rune) bool { return r < '!' || r > '~' }):
			return nil, usage.Errorf("--token-file: line %d must be one token of printable ASCII, with no spaces", i+1)
		default:
			tokens = append(tokens, line)
		}
	}
	if len(tokens) == 0 {
		return nil, usage.Errorf("--token-file: it holds no token")
	}
	return tokens, nil
}

// ReadAuthorities returns the certificates in the PEM file that a flag names, or nil for no file.
func ReadAuthorities(flag, path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, usage.Errorf("%s: %w", flag, err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(text) {
		return nil, usage.Errorf("%s: %s holds no PEM certificate", flag, path)
	}
	return pool, nil
}

// ReadIdentity returns the certificate and key that a pair of flags name, or nil for no files.
func ReadIdentity(flags, certificate, key string) ([]tls.Certificate, error) {
	switch {
	case certificate == "" && key == "":
		return nil, nil
	case certificate == "" || key == "":
		return nil, usage.Errorf("%s go together", flags)
	}
	pair, err := tls.LoadX509KeyPair(certificate, key)
	if err != nil {
		return nil, usage.Errorf("%s: %w", flags, err)
	}
	return []tls.Certificate{pair}, nil
}
