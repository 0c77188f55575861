package client

import (
	"crypto/tls"
	"strings"
	"testing"
)

func TestATokenLeavesTheMachineOnlyEncrypted(t *testing.T) {
	token := WithToken("secret")
	for _, c := range []struct {
		address string
		options []Option
		want    string
	}{
		{"server.example:50051", nil, "insecure"},
		{"server.example:50051", []Option{token}, "tls"},
		{"127.0.0.1.example:50051", []Option{token}, "tls"},
		{"192.0.2.1:50051", []Option{token}, "tls"},
		{"192.0.2.1:50051", []Option{token, WithTLS(nil)}, "insecure"},
		{"localhost:50051", []Option{token}, "insecure"},
		{"[::1]:50051", []Option{token}, "insecure"},
		{"unix:socket", []Option{token}, "insecure"},
		{"127.0.0.1:50051", []Option{WithTLS(new(tls.Config))}, "tls"},
	} {
		if got := New(nil, c.options...).transportTo(c.address).Info().SecurityProtocol; got != c.want {
			t.Errorf("%s with %d options: got %s, want %s", c.address, len(c.options), got, c.want)
		}
	}
	if _, err := Dial("unix:socket", WithToken("secret\n")); err == nil || strings.Contains(err.Error(), "secret") {
		t.Errorf("a token with a line end got %v", err)
	}
}
