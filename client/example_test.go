package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"time"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

// local returns a client of a server in this process. Dial gives one of a remote server.
func local() *client.Client {
	s, err := server.New(server.Config{})
	if err != nil {
		log.Fatal(err)
	}
	return client.New(s.Conn())
}

// kleinBottle samples a circle that turns over once as its base angle t goes round.
func kleinBottle(rows int) client.Input {
	random := rand.New(rand.NewPCG(1, uint64(rows)))
	var samples, base []float64
	for range rows {
		t, s := 2*math.Pi*random.Float64(), 2*math.Pi*random.Float64()
		samples = append(samples, math.Cos(t), math.Sin(t), math.Cos(s), math.Sin(s)*math.Cos(t/2), math.Sin(s)*math.Sin(t/2))
		base = append(base, t)
	}
	return client.Input{Samples: client.Slice(samples, 5), Base: client.Slice(base)}
}

func ExampleDial() {
	c, err := client.Dial("127.0.0.1:50051", client.WithTimeout(time.Hour), client.WithRetries(5))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Close()) // nothing connects before the first call
	// Output: <nil>
}

func ExampleClient_Fit() {
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE}
	result, err := local().Fit(context.Background(), kleinBottle(3000), options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Summary.GetConclusive(), result.Summary.GetTotalSpace())
	// Output: true Klein bottle
}

func ExampleClient_FitStream() {
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 12}
	charts, rows := 0, int64(0)
	err := local().FitStream(context.Background(), kleinBottle(3000), options, func(event *pb.FitResponse) error {
		if event.GetTrivialization() != nil {
			charts++
		}
		rows += event.GetCoordinates().GetRows()
		return nil
	})
	fmt.Println(charts, "charts and", rows, "rows of coordinates:", err)
	// Output: 12 charts and 3000 rows of coordinates: <nil>
}

func ExampleClient_Transform() {
	c, ctx := local(), context.Background()
	fit, err := c.Fit(ctx, kleinBottle(3000), &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 12, Dim: 4})
	if err != nil {
		log.Fatal(err)
	}
	coordinates, err := c.Transform(ctx, fit.Model, kleinBottle(10), client.TransformOptions{})
	if err != nil {
		log.Fatal(err)
	}
	v, _ := client.Values[float64](coordinates.GetValues())
	fmt.Printf("shape %v, length %.3f\n", coordinates.GetValues().GetShape(), math.Hypot(math.Hypot(v[0], v[1]), math.Hypot(v[2], v[3])))
	// Output: shape [10 4], length 1.000
}

// Three sets cover a circle, and one of their overlaps is a reflection.
func ExampleClient_Classify() {
	response, err := local().Classify(context.Background(), &pb.ClassifyRequest{
		Nerve: &pb.Nerve{Vertices: 3, Edges: client.Tensor([]int32{0, 1, 1, 2, 0, 2}, 3, 2)},
		Transitions: &pb.O2Cochain{
			Turns:        client.Tensor([]float64{0.1, 0.2, 0.3}),
			Determinants: client.Tensor([]int8{1, 1, -1}),
		},
	})
	fmt.Println(response.GetClasses().GetTotalSpace(), err)
	// Output: Klein bottle <nil>
}

func ExampleInputError() {
	in := client.Input{Samples: client.Slice([]float64{1, 0, 0, math.NaN()}, 2), Base: client.Slice([]float64{0, 1})}
	_, err := local().Fit(context.Background(), in, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE})
	if fault, ok := errors.AsType[*client.InputError](err); ok {
		fmt.Println(fault.Field, fault.Row, fault.Column)
	}
	// Output: samples 1 1
}

func ExampleClient_Decode() {
	ctx, c := context.Background(), local()
	result, err := c.Fit(ctx, kleinBottle(3000), &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE})
	if err != nil {
		log.Fatal(err)
	}
	// The sample over the base point 1, at the fiber angle 2.
	place := client.Input{Samples: client.Slice([]float64{2}), Base: client.Slice([]float64{1})}
	decoded, err := c.Decode(ctx, result.Model, place, client.DecodeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	sample, err := client.Values[float64](decoded)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("shape %v, base angle %.1f\n", decoded.GetShape(), math.Atan2(sample[1], sample[0]))
	// Output: shape [1 5], base angle 1.0
}
