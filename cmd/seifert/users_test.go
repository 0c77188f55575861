//go:build linux

package main

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// writeTokens gives each user the token "secret-token-of-USER", and adds one without a name.
func writeTokens(t *testing.T, users ...string) {
	text := "secret-token-of-nobody\n"
	for _, user := range users {
		text += "secret-token-of-" + user + " name=" + user + "\n"
	}
	must(t, os.WriteFile("tokens", []byte(text), 0o600))
}

func as(ctx context.Context, user string) context.Context {
	return metadata.AppendToOutgoingContext(ctx, "authorization", "Bearer secret-token-of-"+user)
}

func TestOnlyOwnersAndAdministratorsChangeThings(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTokens(t, "ann", "bob", "root")
	p := serve(t, "--token-file tokens --admin root --data-dir data")
	c, in := client.New(p.dial()), sample(t, "klein", 300)
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 5, Fitter: pb.Fitter_FITTER_PCA}
	create := func(ctx context.Context, name string) error {
		_, err := c.CreateDataset(ctx, name, in, options.GetBaseSpace(), 0)
		return err
	}
	store := func(ctx context.Context, name string) error {
		_, err := c.Fit(ctx, in, options, client.StoreModel(name))
		return err
	}
	push := func(ctx context.Context, name string) error {
		_, err := c.Append(ctx, name, "camera", in, client.AppendOptions{})
		return err
	}
	for _, row := range []struct {
		creator, caller string
		want            codes.Code
	}{
		{"ann", "bob", codes.PermissionDenied}, {"ann", "nobody", codes.PermissionDenied},
		{"ann", "ann", codes.OK}, {"ann", "root", codes.OK}, {"nobody", "bob", codes.OK},
	} {
		name, creator, caller := row.creator+"-"+row.caller, as(patient(t), row.creator), as(patient(t), row.caller)
		must(t, create(creator, name))
		must(t, store(creator, name))
		must(t, create(caller, name)) // which changes nothing
		change := func(changes ...func(context.Context, string) error) {
			for i, change := range changes {
				if err := change(caller, name); status.Code(err) != row.want {
					t.Errorf("%s, change %d: got %v, want %v", name, i, err, row.want)
				}
			}
		}
		change(push, store)
		dataset, _, err := c.Dataset(caller, name)
		must(t, err)
		model, err := c.Model(caller, name)
		must(t, err)
		if want := strings.TrimPrefix(row.creator, "nobody"); dataset.GetOwner() != want || model.GetOwner() != want {
			t.Errorf("%s: the owners are %q and %q", name, dataset.GetOwner(), model.GetOwner())
		}
		change(c.DeleteDataset, c.DeleteModel)
	}

	p.stop()
	for _, words := range [][]string{
		{"created a dataset", "dataset=ann-bob", "caller=ann"}, {"stored a model", "model=ann-root", "caller=root"},
		{"appended rows", "dataset=nobody-bob", "rows=300", "caller=bob"}, {"deleted a dataset", "dataset=ann-root", "caller=root"},
		{"deleted a model", "model=ann-ann", "caller=ann"}, {"created a dataset", `caller="unnamed token 1"`},
	} {
		if p.countLines(words...) != 1 {
			t.Errorf("want one line with %q in:\n%s", words, p.log())
		}
	}
	if p.countLines("deleted", "ann-bob")+p.countLines("secret") > 0 {
		t.Errorf("the log has a change that was refused, or a token:\n%s", p.log())
	}
}

// countLines counts the lines of the log that have all the words.
func (p *process) countLines(words ...string) (n int) {
	for line := range strings.Lines(p.log()) {
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(line, word) }) {
			n++
		}
	}
	return n
}

func TestOneCallerLeavesStreamsForOthers(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTokens(t, "ann", "bob")
	p := serve(t, "--token-file tokens --max-streams 8")
	conn := p.dial()
	ctx, cancel := context.WithCancel(patient(t))
	defer cancel()
	for range 8 {
		_, err := pb.NewSeifertServiceClient(conn).Fit(as(ctx, "ann"))
		must(t, err)
	}
	eventually(t, "two of them are refused", func() bool { return p.countLines("6 calls open, which is its share", "--max-streams") == 2 })
	_, err := client.New(conn).Classify(as(ctx, "bob"), randomComplex(3, 1, 0))
	must(t, err)
}

func TestAHangupReloadsTheCredentials(t *testing.T) {
	t.Chdir(t.TempDir())
	authority := certify(t, "ca", nil, time.Hour)
	certify(t, "server", authority, -time.Hour)
	ann := certify(t, "ann", authority, time.Hour)
	must(t, os.WriteFile("tokens", []byte("short\n"), 0o600))
	p := serve(t, "--tls-cert server.pem --tls-key server.key --tls-client-ca ca.pem --token-file tokens --data-dir data")
	if p.countLines("WARN", "has expired") != 1 || p.countLines("WARN", "can be guessed", "line=1") != 1 {
		t.Errorf("the log lacks a warning:\n%s", p.log())
	}
	reload := func(message string) {
		before := p.countLines(message)
		must(t, syscall.Kill(p.pid, syscall.SIGHUP))
		eventually(t, message, func() bool { return p.countLines(message) > before })
	}

	certify(t, "server", authority, time.Hour)
	writeTokens(t, "bob")
	reload("reloaded the credentials")
	roots := x509.NewCertPool()
	roots.AddCert(authority.Leaf)
	c := client.New(p.dial(grpc.WithTransportCredentials(credentials.NewTLS(&tls.Config{RootCAs: roots, Certificates: []tls.Certificate{*ann}}))))
	for user, owner := range map[string]string{"bob": "bob", "nobody": "ann"} { // without a token's name, the certificate's counts
		dataset, err := c.CreateDataset(as(patient(t), user), user, sample(t, "klein", 10), pb.BaseSpace_BASE_SPACE_CIRCLE, 0)
		if err != nil || dataset.GetOwner() != owner {
			t.Errorf("got %v, %v; want the owner %s", dataset, err, owner)
		}
	}
	list := func(user string) error {
		_, err := c.Datasets(as(patient(t), user))
		return err
	}

	must(t, os.WriteFile("tokens", nil, 0o600))
	reload("the old ones stay")
	must(t, list("bob"))

	// Both of these take effect on the connection that is open.
	writeTokens(t)
	reload("reloaded the credentials")
	wantStatus(t, list("bob"), codes.Unauthenticated, "token")
	certify(t, "ca", nil, time.Hour)
	reload("reloaded the credentials")
	wantStatus(t, list("nobody"), codes.Unauthenticated, "certificate")
}
