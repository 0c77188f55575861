package stall

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyWaitingForTheClientCounts(t *testing.T) {
	const never Kind = -1
	receive := func(ctx context.Context, minutes ...time.Duration) {
		for _, m := range minutes {
			done := Receiving(ctx)
			time.Sleep(m * time.Minute)
			done()
		}
	}
	send := func(ctx context.Context, minutes time.Duration) {
		defer Sending(ctx)()
		time.Sleep(minutes * time.Minute)
	}
	for name, c := range map[string]struct {
		pauses bool
		call   func(context.Context)
		want   Kind
		at     time.Duration
	}{
		"computing":         {false, func(s context.Context) { receive(s, 0); time.Sleep(time.Hour); send(s, 4) }, never, 0},
		"slow but steady":   {false, func(s context.Context) { receive(s, 4, 4, 4) }, never, 0},
		"stops sending":     {false, func(s context.Context) { receive(s, 4, 6) }, NotSending, 9},
		"stops reading":     {true, func(s context.Context) { receive(s, 1); send(s, 6) }, NotReading, 6},
		"never starts":      {true, func(s context.Context) { receive(s, 6) }, NotSending, 5},
		"acquires slowly":   {true, func(s context.Context) { receive(s, 0, 59, 59) }, never, 0},
		"stops acquiring":   {true, func(s context.Context) { receive(s, 0, 61) }, Idle, 60},
		"uploads first":     {true, func(s context.Context) { receive(s, 0); go receive(s, 50, 50); synctest.Wait(); send(s, 104) }, never, 0},
		"less idle time":    {true, func(s context.Context) { s.Value(key{}).(*Watchdog).SetIdle(time.Minute); receive(s, 0, 2) }, Idle, 1},
		"less stall time":   {false, func(s context.Context) { Shorten(s, 5); send(s, 2) }, NotReading, 1},
		"unread, once sent": {false, func(s context.Context) { defer Sending(s)(); time.Sleep(time.Hour) }, NotReading, 5},
	} {
		synctest.Test(t, func(t *testing.T) {
			began, got, at := time.Now(), make(chan Kind, 9), make(chan time.Duration, 9)
			s, _ := Watch(context.Background(), Timeouts{Stall: 5 * time.Minute, MayPause: c.pauses, Idle: time.Hour},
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
