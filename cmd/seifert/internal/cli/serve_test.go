package cli_test

import (
	"net"
	"os"
	"testing"
)

func TestServeRefusesToBeExposed(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0"} {
		refused(t, "serve --exit-with-stdin --listen "+address, "--insecure")
	}
	refused(t, "serve --exit-with-stdin --listen 127.0.0.1", "--listen: ")
}

func TestServeReplacesOnlyADeadSocket(t *testing.T) {
	t.Chdir(t.TempDir())
	dead, err := net.ListenUnix("unix", &net.UnixAddr{Name: "socket"})
	must(t, err)
	dead.SetUnlinkOnClose(false)
	must(t, dead.Close())

	address, stop := serve(t, "unix:socket")
	run(t, 1, "serve --exit-with-stdin --listen "+address)
	run(t, 0, "demo klein --rows 2000 --server "+address)
	if status := stop(); status != 0 || len(contents(t, ".")) > 0 {
		t.Errorf("the server ended with status %d, or left its socket", status)
	}

	must(t, os.WriteFile("socket", []byte("mine"), 0o666))
	if run(t, 1, "serve --exit-with-stdin --listen "+address); contents(t, ".")["socket"] != "mine" {
		t.Error("a file was taken for a socket")
	}
}
