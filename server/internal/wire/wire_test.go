package wire

import (
	"testing"

	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
)

func TestAnOversizedEventComesInParts(t *testing.T) {
	for size, wantMessages := range map[int]int{100: 1, 2_000_000: 1, 5_000_000: 5} {
		event := &pb.FitResponse{Event: &pb.FitResponse_Cover{Cover: &pb.Cover{Centres: &pb.Tensor{Data: make([]byte, size)}}}}
		var sent []*pb.FitResponse
		var joined []byte
		err := Send(event,
			func(part *pb.Part) *pb.FitResponse {
				return &pb.FitResponse{Event: &pb.FitResponse_Oversized{Oversized: part}}
			},
			func(m *pb.FitResponse) error {
				sent, joined = append(sent, m), append(joined, m.GetOversized().GetData()...)
				return nil
			})
		if err != nil || len(sent) != wantMessages {
			t.Fatalf("%d bytes took %d messages: %v", size, len(sent), err)
		}
		got := sent[len(sent)-1]
		if got.GetOversized().GetLast() {
			err = proto.Unmarshal(joined, got)
		}
		if err != nil || !proto.Equal(got, event) {
			t.Errorf("%d bytes did not come through: %v", size, err)
		}
	}
}
