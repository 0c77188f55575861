package hdf5

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"seifert/client/internal/format/codec"
)

const (
	filterShuffle  = 2
	filterFletcher = 3
)

var (
	compressions = map[int]codec.Codec{1: codec.Deflate, 32000: codec.LZF, 32015: codec.Zstd}
	otherFilters = map[int]string{
		4: "SZIP", 5: "N-bit", 6: "scale-offset", 305: "LZO", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle", 32013: "ZFP", 32026: "Blosc2",
	}
)

// pipeline is the filters that the chunks went through when they were written, in that order.
type pipeline struct {
	filters    []int
	valueBytes int
	spare      []byte
}

func readPipeline(c *cursor, valueBytes int) (*pipeline, error) {
	p := &pipeline{valueBytes: valueBytes}
	if c == nil {
		return p, nil
	}
	version, count := c.number(1), c.number(1)
	if version == 1 {
		c.skip(6)
	}
	for range count {
		id, nameBytes := c.number(2), 0
		if version == 1 || id >= 256 {
			nameBytes = c.number(2)
		}
		c.skip(2)
		parameters := c.number(2)
		if version == 1 {
			parameters += parameters % 2
		}
		name, values := text(c.bytes(nameBytes)), c.part(4*parameters)
		if id == filterShuffle && parameters > 0 {
			p.valueBytes = max(values.number(4), 1)
		}
		if _, ok := compressions[id]; !ok && id != filterShuffle && id != filterFletcher {
			return nil, cmp.Or(c.err, unread("it uses the filter %.40q (number %d)", cmp.Or(otherFilters[id], name), id))
		}
		p.filters = append(p.filters, id)
	}
	return p, c.err
}

// ratio is the most bytes that one stored byte can stand for.
func (p *pipeline) ratio() float64 {
	ratio := int64(1)
	for _, id := range p.filters {
		ratio = max(ratio, compressions[id].Ratio)
	}
	return float64(ratio)
}

// undo restores a chunk of size bytes. The bits of skipped mark the filters that it did not go through.
// It takes over data, and the caller may reuse the result for the next call.
func (p *pipeline) undo(data []byte, skipped, size int) ([]byte, error) {
	for i, id := range slices.Backward(p.filters) {
		if skipped>>i&1 != 0 {
			continue
		}
		if id == filterFletcher {
			end := len(data) - checksumBytes
			if end < 0 || !fletcherAgrees(data[:end], binary.LittleEndian.Uint32(data[end:])) {
				return nil, errors.New("its checksum is wrong")
			}
			data = data[:end]
			continue
		}
		room := max(size+2*checksumBytes, len(data))
		out := slices.Grow(p.spare[:0], room)[:room]
		if id == filterShuffle {
			out = out[:len(data)]
			unshuffle(out, data, p.valueBytes)
		} else {
			n, err := compressions[id].Decode(out, data)
			if err != nil {
				return nil, fmt.Errorf("cannot unpack its %s data: %w", compressions[id].Name, err)
			}
			out = out[:n]
		}
		data, p.spare = out, data
	}
	if len(data) != size {
		return nil, fmt.Errorf("it unpacks to %d bytes, not %d", len(data), size)
	}
	return data, nil
}

// unshuffle interleaves src, which holds the first byte of every value, then the second, and so on.
func unshuffle(dst, src []byte, valueBytes int) {
	count := len(src) / valueBytes
	for rank := range min(valueBytes, len(src)) {
		for i, b := range src[rank*count:][:count] {
			dst[i*valueBytes+rank] = b
		}
	}
	copy(dst[count*valueBytes:], src[count*valueBytes:])
}

// fletcherAgrees checks Fletcher's checksum over big-endian words. Its two halves are sums modulo
// 65,535, and libraries before 1.6.3 stored their bytes swapped.
func fletcherAgrees(data []byte, stored uint32) bool {
	const modulus = 0xffff
	var low, high uint32
	for i := 0; i < len(data); i += 2 {
		word := uint32(data[i]) << 8
		if i+1 < len(data) {
			word |= uint32(data[i+1])
		}
		low = (low + word) % modulus
		high = (high + low) % modulus
	}
	agrees := func(sum uint32) bool { return sum&0xffff%modulus == low && sum>>16%modulus == high }
	return agrees(stored) || agrees(bits.RotateLeft32(bits.ReverseBytes32(stored), 16))
}
