package server_test

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"net"
	"net/http"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func ExampleServer_Serve() {
	s, err := server.New(server.Config{Memory: 512 << 20, Limits: server.DefaultLimits()})
	if err != nil {
		log.Fatal(err)
	}
	defer s.Shutdown(context.Background()) //nolint:errcheck // it fails only if its context ends
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		if err := s.Serve(listener); err != nil {
			log.Fatal(err)
		}
	}()

	conn, err := grpc.NewClient(listener.Addr().String(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	health, err := healthpb.NewHealthClient(conn).Check(context.Background(), new(healthpb.HealthCheckRequest))
	fmt.Println(health.GetStatus(), err)
	// Output: SERVING <nil>
}

func ExampleDefaultLimits() {
	limits := server.DefaultLimits()
	limits.Sets = 100
	s, err := server.New(server.Config{Limits: limits})
	if err != nil {
		log.Fatal(err)
	}
	in := client.Input{Samples: client.Slice([]float64{1, 0, 0, 1}, 2)}
	_, err = client.New(s.Conn()).Fit(context.Background(), in, &pb.FitOptions{Sets: 101})
	fmt.Println(status.Convert(err).Message())
	// Output: 101 sets are needed and the limit is 100, set by the server's --max-sets
}

func ExampleServer_ServeMetrics() {
	s, err := server.New(server.Config{Memory: 1000, Metrics: true})
	if err != nil {
		log.Fatal(err)
	}
	defer s.Shutdown(context.Background()) //nolint:errcheck // it fails only if its context ends
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	go s.ServeMetrics(listener) //nolint:errcheck // the scrape would fail too

	response, err := http.Get("http://" + listener.Addr().String() + "/metrics")
	if err != nil {
		log.Fatal(err)
	}
	defer response.Body.Close()
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "seifert_memory") {
			fmt.Println(lines.Text())
		}
	}
	// Output:
	// seifert_memory_budget_bytes 1000
	// seifert_memory_used_bytes 0
}

func ExampleServer_Conn() {
	s, err := server.New(server.Config{})
	if err != nil {
		log.Fatal(err)
	}
	in := client.Input{Samples: client.Slice([]float64{1, 0, 0, 1}, 2), Base: client.Slice([]float64{0, 1})}
	result, err := client.New(s.Conn()).Fit(context.Background(), in, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Summary.GetRows(), "rows, conclusive:", result.Summary.GetConclusive())
	// Output: 2 rows, conclusive: false
}
