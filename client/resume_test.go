package client_test

import (
	"path/filepath"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
)

func TestPatienceNeedsAServerThatHasAnswered(t *testing.T) {
	c, err := client.Dial("unix:" + filepath.Join(t.TempDir(), "none"))
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	for atOnce, want := range map[bool]int{false: 0, true: 1} {
		outages := 0
		reconnect := client.Reconnect{Patience: 100 * time.Millisecond, AtOnce: atOnce, Lost: func(error) { outages++ }}
		_, err := c.Append(t.Context(), "d", "p", kleinBottle(1), client.AppendOptions{Reconnect: reconnect})
		if status.Code(err) != codes.Unavailable || outages != want {
			t.Errorf("AtOnce %v: got %v after %d outages, want Unavailable after %d", atOnce, err, outages, want)
		}
	}
}
