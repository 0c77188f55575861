// Package wire moves bulk data through gRPC: a protobuf codec that does not allocate for chunks and
// can tell when a response has left, and the splitting of long messages into parts.
package wire

import (
	"slices"

	"google.golang.org/grpc/encoding"
	grpcproto "google.golang.org/grpc/encoding/proto"
	"google.golang.org/grpc/mem"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	pb "seifert/gen/go/seifert/v1"
)

// Codec returns the usual protobuf codec, with special cases for [Borrowed] and [Tracked] messages.
func Codec() encoding.CodecV2 { return codec{encoding.GetCodecV2(grpcproto.Name)} }

type codec struct{ encoding.CodecV2 }

// Borrowed is a place to receive a request. The data of a chunk in it is valid only until the next
// receive into the same place.
type Borrowed struct {
	proto.Message
	buffer []byte
}

func (c codec) Marshal(v any) (mem.BufferSlice, error) {
	if tracked, ok := v.(Tracked); ok {
		return tracked.marshal()
	}
	return c.CodecV2.Marshal(v)
}

func (c codec) Unmarshal(data mem.BufferSlice, v any) error {
	b, ok := v.(*Borrowed)
	if !ok {
		return c.CodecV2.Unmarshal(data, v)
	}
	b.buffer = slices.Grow(b.buffer[:0], data.Len())[:data.Len()]
	data.CopyTo(b.buffer)
	request := b.ProtoReflect()
	if field := request.Descriptor().Fields().ByName("chunk"); field != nil {
		if chunk := aliasChunk(b.buffer, field.Number()); chunk != nil {
			proto.Reset(b.Message)
			request.Set(field, protoreflect.ValueOfMessage(chunk.ProtoReflect()))
			return nil
		}
	}
	return proto.Unmarshal(b.buffer, b.Message)
}

// The fields of a pb.Chunk.
const (
	arrayField protowire.Number = iota + 1
	offsetField
	dataField
)

// aliasChunk parses a request that holds a chunk in the given field and nothing else, leaving the
// chunk's data where it is. For anything else, malformed or not, it returns nil.
func aliasChunk(request []byte, field protowire.Number) *pb.Chunk {
	number, kind, n := protowire.ConsumeTag(request)
	if n < 0 || number != field || kind != protowire.BytesType {
		return nil
	}
	body, length := protowire.ConsumeBytes(request[n:])
	if n+length != len(request) || length < 0 {
		return nil
	}
	chunk := new(pb.Chunk)
	for len(body) > 0 {
		if number, kind, n = protowire.ConsumeTag(body); n < 0 {
			return nil
		}
		var value uint64
		switch body = body[n:]; {
		case number == arrayField && kind == protowire.VarintType:
			value, n = protowire.ConsumeVarint(body)
			chunk.Array = pb.Array(value)
		case number == offsetField && kind == protowire.VarintType:
			value, n = protowire.ConsumeVarint(body)
			chunk.OffsetBytes = int64(value)
		case number == dataField && kind == protowire.BytesType:
			chunk.Data, n = protowire.ConsumeBytes(body)
		default:
			return nil
		}
		if n < 0 {
			return nil
		}
		body = body[n:]
	}
	return chunk
}
