//go:build linux

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// Three users share 256 clients that cancel, stall or ask for as much as the limits allow, while a fourth
// makes small fits.
func TestASmallFitGetsItsTurnInACrowd(t *testing.T) {
	if !*soak {
		t.Skip("it takes minutes; run make soak")
	}
	const clients, smallFits, budget = 256, 20, 1 << 30
	crowd := []string{"ann", "bob", "cay"}
	t.Chdir(t.TempDir())
	writeTokens(t, append(crowd, "dee")...)
	p := serve(t, fmt.Sprint("--token-file tokens --log-level error --stall-timeout 20s --scratch . --memory ", budget))

	samples, angles := torusRows(rand.New(rand.NewPCG(1, 2)), 2000, 4)
	dense := client.Input{Samples: client.Slice(samples, 4), MemberSets: client.Slice(arcs(angles, 100, 32), 32)}
	hopf, hard, large := sample(t, "hopf", 30_000), randomComplex(141, 9870, 1), randomComplex(1400, 100_000, 1)
	fit := func(in client.Input, options *pb.FitOptions, each func(context.Context, *pb.FitResponse) error) func(context.Context, *grpc.ClientConn) error {
		return func(ctx context.Context, conn *grpc.ClientConn) error {
			return client.New(conn).FitStream(ctx, in, options, func(event *pb.FitResponse) error { return each(ctx, event) })
		}
	}
	classify := func(request *pb.ClassifyRequest) func(context.Context, *grpc.ClientConn) error {
		return func(ctx context.Context, conn *grpc.ClientConn) error {
			_, err := client.New(conn).Classify(ctx, request)
			return err
		}
	}
	read := func(context.Context, *pb.FitResponse) error { return nil }
	sphere := pb.BaseSpace_BASE_SPACE_SPHERE
	habits := []func(context.Context, *grpc.ClientConn) error{
		classify(hard),
		classify(large),
		fit(dense, nil, read),
		fit(hopf, &pb.FitOptions{BaseSpace: sphere, Sets: 50_000}, read),
		fit(hopf, &pb.FitOptions{BaseSpace: sphere}, func(_ context.Context, event *pb.FitResponse) error { // cancels in mid-fit
			if event.GetProgress().GetStage() == "charts" {
				return status.Error(codes.Canceled, "enough")
			}
			return nil
		}),
		fit(hopf, &pb.FitOptions{BaseSpace: sphere, Extras: &pb.Extras{ClassifyingMap: true}}, func(ctx context.Context, event *pb.FitResponse) error {
			if event.GetCover() != nil { // stops reading
				<-ctx.Done()
			}
			return nil
		}),
		func(ctx context.Context, conn *grpc.ClientConn) error { // stalls in its upload
			_, _ = upload(ctx, conn, 8) // it may be refused
			<-ctx.Done()
			return nil
		},
		func(ctx context.Context, conn *grpc.ClientConn) error { // cancels its upload
			_, _ = upload(ctx, conn, 3)
			return nil
		},
	}

	all, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	var mu sync.Mutex
	outcomes := map[codes.Code]int{}
	for i := range clients {
		conn, random := p.dial(), rand.New(rand.NewPCG(uint64(i), 0))
		running.Go(func() {
			for all.Err() == nil {
				select { // without a pause, the clients alone would fill the machine
				case <-time.After(time.Duration(random.Int64N(int64(20 * time.Second)))):
				case <-all.Done():
				}
				ctx, cancel := context.WithTimeout(as(all, crowd[i%len(crowd)]), time.Duration(random.Int64N(int64(40*time.Second))))
				err := habits[i%len(habits)](ctx, conn)
				cancel()
				if !slices.Contains([]codes.Code{codes.OK, codes.Canceled, codes.DeadlineExceeded, codes.ResourceExhausted}, status.Code(err)) {
					t.Errorf("client %d: %v", i, err)
				}
				mu.Lock()
				outcomes[status.Code(err)]++
				mu.Unlock()
			}
		})
	}

	time.Sleep(20 * time.Second) // until every client has begun
	c := client.New(p.dial())
	var times []time.Duration
	var worstPlace, longestQueue int64
	for range smallFits {
		time.Sleep(3 * time.Second) // so that they meet the crowd in many states
		began := time.Now()
		wantKleinBottle(as(patient(t), "dee"), t, c, func(event *pb.FitResponse) {
			if progress := event.GetProgress(); progress.GetStage() == "queue" {
				worstPlace, longestQueue = max(worstPlace, progress.GetDone()), max(longestQueue, progress.GetTotal())
			}
		})
		times = append(times, time.Since(began).Round(time.Millisecond))
	}
	stop()
	running.Wait()
	slices.Sort(times)
	t.Logf("the crowd's calls ended as %v", outcomes)
	t.Logf("%d small fits took %v at the median and %v at most; their worst place was %d, in a queue of up to %d",
		smallFits, times[smallFits/2], times[smallFits-1], worstPlace, longestQueue)
	// A turn comes after one job of each other user.
	if turn := int64(len(crowd) + 1); worstPlace > turn || longestQueue <= turn {
		t.Errorf("want a place no worse than %d, in a queue that is longer than that", turn)
	}
	t.Logf("the server's peak was %.0f MiB, with a budget of %d MiB", p.wantWithin(budget)/(1<<20), budget>>20)
}
