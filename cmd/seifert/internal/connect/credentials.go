package connect

import (
	"crypto/tls"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"seifert/client"
	"seifert/cmd/seifert/internal/usage"
)

// credentials holds the flags with which a client and a remote server come to trust each other.
type credentials struct {
	flags                                        *pflag.FlagSet
	tls                                          bool
	authorities, certificate, key, name, tokenIn string
}

func (c *credentials) register(command *pflag.FlagSet) {
	flags := pflag.NewFlagSet("credentials", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.StringVar(&c.tokenIn, "token-file", "", "send the first bearer token in `FILE` (default $SEIFERT_TOKEN, which holds one)")
	flags.BoolVar(&c.tls, "tls", false, "encrypt (default: if a flag below is given, or a token would leave this machine)")
	flags.StringVar(&c.authorities, "ca-file", "", "trust the PEM certificates in `FILE` (default the system's)")
	flags.StringVar(&c.certificate, "cert-file", "", "this client's PEM certificate `FILE`, for mutual TLS")
	flags.StringVar(&c.key, "key-file", "", "the PEM key `FILE` of --cert-file")
	flags.StringVar(&c.name, "server-name", "", "the `NAME` in the server's certificate (default the host of --server)")
	c.flags = flags
	command.AddFlagSet(flags)
}

func (c *credentials) impliesTLS() bool { return c.authorities+c.certificate+c.key+c.name != "" }

func (c *credentials) given() bool { return c.tls || c.impliesTLS() || c.tokenIn != "" }

func (c *credentials) options() ([]client.Option, error) {
	token := strings.TrimSpace(os.Getenv("SEIFERT_TOKEN"))
	if err := FromEnvironment(c.flags); err != nil {
		return nil, err
	}
	if c.tokenIn != "" {
		tokens, err := ReadTokens(c.tokenIn)
		if err != nil {
			return nil, err
		}
		token = tokens[0].Secret
	}
	options := []client.Option{client.WithToken(token)}
	switch plain := !c.tls && c.flags.Changed("tls"); {
	case plain && c.impliesTLS():
		return nil, usage.Errorf("--tls is false, but certificates or a server name are given")
	case plain:
		return append(options, client.WithTLS(nil)), nil
	case !c.tls && !c.impliesTLS():
		return options, nil
	}
	authorities, err := ReadAuthorities("--ca-file", c.authorities)
	if err != nil {
		return nil, err
	}
	identity, err := ReadIdentity("--cert-file and --key-file", c.certificate, c.key)
	return append(options, client.WithTLS(&tls.Config{RootCAs: authorities, Certificates: identity, ServerName: c.name})), err
}
