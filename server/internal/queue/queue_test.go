package queue

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

type account struct{ free int64 }

func (a *account) Free() int64 { return a.free }

func (a *account) Reserve(bytes int64) func() {
	a.free -= bytes
	return func() { a.free += bytes }
}

// place is what a job that does not wait is told: 0 once it may run.
func place(ticket *Ticket) (told int) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	_ = ticket.Wait(ctx, func(place, _ int) error {
		told = place
		return nil
	})
	return told
}

func TestJobsRunInOrderAndWithinBounds(t *testing.T) {
	const memory = 100
	rapid.Check(t, func(t *rapid.T) {
		slots, room, budget := rapid.IntRange(1, 3).Draw(t, "slots"), rapid.IntRange(0, 3).Draw(t, "room"), &account{memory}
		q := New(budget, slots, room)
		var jobs []*Ticket // in order of arrival
		wanted := map[*Ticket]bool{}
		pick := func(t *rapid.T) *Ticket {
			if len(jobs) == 0 {
				t.Skip()
			}
			return jobs[rapid.IntRange(0, len(jobs)-1).Draw(t, "job")]
		}
		t.Repeat(map[string]func(*rapid.T){
			"join": func(t *rapid.T) {
				ticket, err := q.Join(Job{Bytes: rapid.Int64Range(1, memory*3/2).Draw(t, "bytes")})
				if err == nil {
					jobs = append(jobs, ticket)
				} else if !errors.Is(err, ErrFull) || int(q.Waiting()) < room || len(jobs) == 0 {
					t.Fatalf("refused with room to wait: %v", err)
				}
			},
			"yield": func(t *rapid.T) {
				if ticket := pick(t); ticket.running {
					wanted[ticket] = false
					ticket.Yield(func() { wanted[ticket] = true })
				}
			},
			"leave": func(t *rapid.T) {
				ticket := pick(t)
				ticket.Leave()
				ticket.Leave()
				jobs = slices.DeleteFunc(jobs, func(other *Ticket) bool { return other == ticket })
			},
			"": func(t *rapid.T) {
				started, held := len(jobs)-int(q.Waiting()), int64(0)
				for i, job := range jobs {
					if got, want := place(job), max(i-started+1, 0); got != want {
						t.Fatalf("job %d is in place %d, not %d", i, got, want)
					}
					if i < started {
						held += job.job.Bytes
					}
				}
				if int(q.Running()) > slots || int(q.Waiting()) > room || held != memory-budget.free || held > memory && started > 1 {
					t.Fatalf("%d run and %d wait, with %d bytes held and %d free", q.Running(), q.Waiting(), held, budget.free)
				}
				if started == len(jobs) || int(q.Running()) == slots {
					return
				}
				if started == 0 || jobs[started].job.Bytes <= budget.free {
					t.Fatal("a job waits for nothing")
				}
				for _, job := range jobs[:started] {
					if !job.running && !wanted[job] {
						t.Fatal("a job was not told that its memory is wanted")
					}
				}
			},
		})
	})
}

func TestAJobMayAskToJoinAFullQueue(t *testing.T) {
	q := New(&account{}, 1, 0)
	for want := range 3 {
		if ticket, err := q.Join(Job{EvenIfFull: true}); err != nil || place(ticket) != want {
			t.Fatalf("job %d: %v", want, err)
		}
	}
}

func TestOneAccountLeavesRoomForOthers(t *testing.T) {
	q := New(&account{}, 4, 64)
	var err error
	for err == nil {
		_, err = q.Join(Job{Account: "greedy"})
	}
	if !errors.Is(err, ErrShare) || q.Running() != 3 || q.Waiting() != 48 {
		t.Fatalf("got %v with %d running and %d waiting, want three quarters of each", err, q.Running(), q.Waiting())
	}
	// The first takes the last slot. The others alternate with the greedy account's jobs.
	for _, want := range []int{0, 2, 4} {
		if ticket, err := q.Join(Job{Account: "other"}); err != nil || place(ticket) != want {
			t.Errorf("got place %d, %v; want %d", place(ticket), err, want)
		}
	}
}

func TestAnAccountsFirstJobWaitsForOneOfEachOtherAccount(t *testing.T) {
	crowd := []string{"a", "b", "c"}
	rapid.Check(t, func(t *rapid.T) {
		q := New(&account{}, rapid.IntRange(1, 4).Draw(t, "slots"), 1000)
		var jobs []*Ticket
		churn := func() {
			if name := rapid.SampledFrom(append(crowd, "", "")).Draw(t, "joins"); name != "" {
				ticket, _ := q.Join(Job{Account: name})
				jobs = append(jobs, ticket)
			} else if len(jobs) > 0 { // one ends, or is cancelled while it waits
				i := rapid.IntRange(0, len(jobs)-1).Draw(t, "leaves")
				jobs[i].Leave()
				jobs = slices.Delete(jobs, i, i+1)
			}
		}
		for range rapid.IntRange(0, 200).Draw(t, "before") {
			churn()
		}
		mine, _ := q.Join(Job{Account: "me"})
		for last, events := len(crowd)+1, 0; place(mine) > 0 && events < 200; events++ {
			if place(mine) > last {
				t.Fatalf("its place went from %d to %d", last, place(mine))
			}
			last = place(mine)
			churn()
		}
	})
}

func TestAJobGrowsOnlyIntoFreeMemory(t *testing.T) {
	budget := &account{100}
	q := New(budget, 2, 0)
	first, _ := q.Join(Job{Bytes: 30})
	second, _ := q.Join(Job{Bytes: 30})
	if !first.Grow(70) || second.Grow(31) || budget.free != 0 {
		t.Errorf("%d bytes are free, want the first job to have taken the rest", budget.free)
	}
	first.Leave()
	if second.Leave(); budget.free != 100 {
		t.Errorf("%d bytes are free at the end", budget.free)
	}
}

func TestJobsThatIgnoreTheLimitLeaveOtherAccountsTheirRoom(t *testing.T) {
	q := New(&account{}, 1, 4)
	for range 100 {
		_, _ = q.Join(Job{Account: "watcher", EvenIfFull: true})
	}
	if own, other := q.Check(Job{Account: "watcher"}), q.Check(Job{Account: "other"}); own == nil || other != nil {
		t.Errorf("the watcher got %v, and the other account %v", own, other)
	}
}
