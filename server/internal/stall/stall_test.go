package stall

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc"
)

// slow is a client that takes as long over a message as the message says.
type slow struct{ grpc.ServerStream }

func (s slow) SendMsg(m any) error { return s.RecvMsg(m) }

func (slow) RecvMsg(m any) error {
	time.Sleep(time.Duration(m.(int)) * time.Minute)
	return nil
}

func TestOnlyWaitingForTheClientCounts(t *testing.T) {
	const never Kind = -1
	receive := func(s *Stream, minutes ...int) {
		for _, m := range minutes {
			_ = s.RecvMsg(m)
		}
	}
	send := func(s *Stream, minutes int) { _ = s.SendMsg(minutes) }
	for name, c := range map[string]struct {
		pauses bool
		call   func(*Stream)
		want   Kind
		at     time.Duration
	}{
		"computing":         {false, func(s *Stream) { receive(s, 0); time.Sleep(time.Hour); send(s, 4) }, never, 0},
		"slow but steady":   {false, func(s *Stream) { receive(s, 4, 4, 4) }, never, 0},
		"stops sending":     {false, func(s *Stream) { receive(s, 4, 6) }, Silent, 9},
		"stops reading":     {true, func(s *Stream) { receive(s, 1); send(s, 6) }, Deaf, 6},
		"never starts":      {true, func(s *Stream) { receive(s, 6) }, Silent, 5},
		"acquires slowly":   {true, func(s *Stream) { receive(s, 0, 59, 59) }, never, 0},
		"stops acquiring":   {true, func(s *Stream) { receive(s, 0, 61) }, Idle, 60},
		"uploads first":     {true, func(s *Stream) { receive(s, 0); go receive(s, 50, 50); synctest.Wait(); send(s, 104) }, never, 0},
		"hurried":           {true, func(s *Stream) { s.Hurry(time.Minute); receive(s, 0, 2) }, Idle, 1},
		"pressed":           {false, func(s *Stream) { Press(s.Context(), 5); send(s, 2) }, Deaf, 1},
		"unread, once sent": {false, func(s *Stream) { defer Sending(s.Context())(); time.Sleep(time.Hour) }, Deaf, 5},
	} {
		synctest.Test(t, func(t *testing.T) {
			began, got, at := time.Now(), make(chan Kind, 9), make(chan time.Duration, 9)
			s := Watch(context.Background(), slow{}, Patience{Stall: 5 * time.Minute, Pauses: c.pauses, Idle: time.Hour},
				func(kind Kind, _ time.Duration) { got <- kind; at <- time.Since(began) / time.Minute })
			c.call(s)
			time.Sleep(24 * time.Hour)
			got <- never
			at <- 0
			if kind, minutes := <-got, <-at; kind != c.want || minutes != c.at {
				t.Errorf("%s: got kind %d after %d minutes, want %d after %d", name, kind, minutes, c.want, c.at)
			}
		})
	}
}
