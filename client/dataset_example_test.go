package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// withDataset returns a client of a server with a data directory, in which "scan" has the given rows.
func withDataset(rows int) (c *client.Client, stop func()) {
	ctx, in := context.Background(), kleinBottle(rows)
	dir, err := os.MkdirTemp("", "seifert-example-")
	check(err)
	s, err := server.New(server.Config{DataDir: dir})
	check(err)
	c = client.New(s.Conn())
	_, err = c.CreateDataset(ctx, "scan", in, pb.BaseSpace_BASE_SPACE_CIRCLE, 0)
	check(err)
	_, err = c.Append(ctx, "scan", "camera", in, client.AppendOptions{})
	check(err)
	return c, func() { check(errors.Join(s.Shutdown(ctx), os.RemoveAll(dir))) }
}

func ExampleClient_CreateDataset() {
	c, stop := withDataset(10)
	defer stop()
	ctx, patches := context.Background(), client.Input{Samples: client.Slice([]float32{}, 3, 3)}
	_, err := c.CreateDataset(ctx, "patches", patches, 0, pb.BaseMap_BASE_MAP_GRADIENT_AXIS)
	check(err)
	check(c.DeleteDataset(ctx, "scan"))
	datasets, err := c.Datasets(ctx)
	check(err)
	for _, d := range datasets {
		fmt.Println(d.GetName(), d.GetRows(), d.GetArrays().GetSamples().GetRowShape())
	}
	// Output: patches 0 [3 3]
}

// A producer that makes its rows in batches asks where it left off. Sending a batch twice does no harm.
func ExampleClient_Append() {
	c, stop := withDataset(100)
	defer stop()
	ctx := context.Background()
	camera, err := c.Producer(ctx, "scan", "camera")
	check(err)
	for range 2 {
		ack, err := c.Append(ctx, "scan", "camera", kleinBottle(50), client.AppendOptions{FirstRow: camera.GetRows()})
		check(err)
		fmt.Println(ack.GetDatasetRows(), "rows are on disk")
	}
	// Output:
	// 150 rows are on disk
	// 150 rows are on disk
}

func ExampleClient_Dataset() {
	c, stop := withDataset(100)
	defer stop()
	dataset, producers, err := c.Dataset(context.Background(), "scan")
	check(err)
	_, err = c.VerifyDataset(context.Background(), "scan")
	fmt.Println(dataset.GetRows(), "rows from", producers[0].GetName(), "with damage:", err)
	// Output: 100 rows from camera with damage: <nil>
}

func ExampleClient_Watch() {
	c, stop := withDataset(5)
	defer stop()
	ctx, enough := context.Background(), errors.New("enough")
	err := c.Watch(ctx, "scan", client.WatchOptions{Interval: 1}, func(update *pb.WatchUpdate) error {
		summary := update.GetSummary()
		fmt.Printf("%d rows: conclusive %v %q\n", summary.GetRows(), summary.GetConclusive(), summary.GetTotalSpace())
		if summary.GetConclusive() {
			return enough
		}
		_, err := c.Append(ctx, "scan", "second camera", kleinBottle(3000), client.AppendOptions{})
		return err
	})
	fmt.Println(err)
	// Output:
	// 5 rows: conclusive false ""
	// 3005 rows: conclusive true "Klein bottle"
	// enough
}

func ExampleFromDataset() {
	c, stop := withDataset(3000)
	defer stop()
	result, err := c.Fit(context.Background(), client.Input{}, &pb.FitOptions{Sets: 12}, client.FromDataset("scan"), client.FirstRows(2000))
	check(err)
	fmt.Println(result.Summary.GetRows(), result.Summary.GetTotalSpace())
	// Output: 2000 Klein bottle
}

func ExampleStoreModel() {
	c, stop := withDataset(2000)
	defer stop()
	ctx := context.Background()
	_, err := c.Fit(ctx, client.Input{}, &pb.FitOptions{Sets: 12, Dim: 4}, client.FromDataset("scan"), client.StoreModel("today"))
	check(err)
	model, err := c.Model(ctx, "today")
	check(err)
	coordinates, err := c.Transform(ctx, nil, kleinBottle(10), client.TransformOptions{ModelName: "today"})
	check(err)
	check(c.DeleteModel(ctx, "today"))
	left, err := c.Models(ctx)
	check(err)
	fmt.Println(model.GetDataset(), coordinates.GetValues().GetShape(), len(left))
	// Output: scan [10 4] 0
}
