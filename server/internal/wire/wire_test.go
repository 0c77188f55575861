package wire

import (
	"bytes"
	"testing"

	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
)

// FuzzBorrowed holds the codec's own parsing to protobuf's.
func FuzzBorrowed(f *testing.F) {
	chunk, _ := proto.Marshal(&pb.FitRequest{Request: &pb.FitRequest_Chunk{Chunk: &pb.Chunk{Array: -1, OffsetBytes: 300, Data: []byte("rows")}}})
	start, _ := proto.Marshal(&pb.FitRequest{Request: &pb.FitRequest_Start{Start: &pb.FitStart{Options: &pb.FitOptions{Sets: 3}}}})
	if aliasChunk(chunk, 2) == nil {
		f.Fatal("a plain chunk takes the slow path")
	}
	for _, seed := range [][]byte{nil, chunk, start, chunk[:len(chunk)-1], bytes.Repeat(chunk, 2), {0x12, 2, 0x20, 1}, {0x12, 1, 8}} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		want, got := new(pb.FitRequest), &pb.FitRequest{Request: &pb.FitRequest_Start{}}
		wantErr := proto.Unmarshal(data, want)
		half := len(data) / 2
		err := Codec().Unmarshal(mem.BufferSlice{mem.SliceBuffer(data[:half]), mem.SliceBuffer(data[half:])}, &Borrowed{Message: got})
		if (err == nil) != (wantErr == nil) || err == nil && !proto.Equal(got, want) {
			t.Errorf("got %v, %v; want %v, %v", got, err, want, wantErr)
		}
	})
}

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
