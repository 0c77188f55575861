package connect

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"seifert/cmd/seifert/internal/usage"
)

// Token is a line of a --token-file, which is "TOKEN" or "TOKEN name=NAME".
type Token struct {
	Secret, Name string
	Line         int
}

var tokenLine = regexp.MustCompile(`^([!-~]+)(?:[ \t]+name=([^\pC\pZ][^\pC#]*))?$`)

// ReadTokens returns the lines of a --token-file that are neither blank nor comments. Its errors
// repeat neither a line nor the path, where a token is easily put by mistake.
func ReadTokens(path string) ([]Token, error) {
	text, err := os.ReadFile(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, usage.Errorf("--token-file: %w", failure.Err)
	} else if err != nil {
		return nil, err
	}
	var tokens []Token
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		parts := tokenLine.FindStringSubmatch(line)
		if parts == nil {
			return nil, usage.Errorf("--token-file: line %d must be one token of printable ASCII, with no spaces, and then name=NAME if it has a name", i+1)
		}
		token := Token{Secret: parts[1], Name: strings.ToValidUTF8(parts[2], "?"), Line: i + 1}
		for _, earlier := range tokens {
			if earlier.Secret == token.Secret && earlier.Name != token.Name {
				return nil, usage.Errorf("--token-file: lines %d and %d give the same token different names", earlier.Line, token.Line)
			}
		}
		tokens = append(tokens, token)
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
