package report_test

import (
	"context"
	"fmt"
	"log"
	"regexp"
	"strings"

	"seifert/client"
	"seifert/client/report"
	"seifert/engine/synth"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func Example() {
	ctx := context.Background()
	patches, err := synth.Make("gradient-klein", synth.Options{Rows: 2000})
	if err != nil {
		log.Fatal(err)
	}
	service, err := server.New(server.Config{})
	if err != nil {
		log.Fatal(err)
	}
	samples := client.Slice(patches.Float64, 3, 3)
	options := &pb.FitOptions{BaseMap: pb.BaseMap_BASE_MAP_GRADIENT_AXIS, Extras: &pb.Extras{Base: true}}

	builder := report.New(report.Options{Title: "3x3 patches", Samples: samples})
	err = client.New(service.Conn()).FitStream(ctx, client.Input{Samples: samples}, options, func(event *pb.FitResponse) error {
		builder.Add(event)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	var page strings.Builder
	if err := builder.Write(&page); err != nil {
		log.Fatal(err)
	}
	fmt.Println(regexp.MustCompile("<h1>.*</h1>").FindString(page.String()))
	// Output: <h1>Klein bottle</h1>
}
