// Package codec undoes the compressions that TIFF and HDF5 apply to the pieces of an array.
package codec

import (
	"bytes"
	"compress/zlib"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"
)

// Codec is one compression.
type Codec struct {
	Name string
	// Ratio is the most bytes that one compressed byte can stand for.
	Ratio int64
	// Decode unpacks src until it ends or dst is full, and returns the number of bytes that it wrote.
	// A checksum is verified only if dst has room to spare.
	Decode func(dst, src []byte) (int, error)
}

// The compressions that are read.
var (
	None     = Codec{"none", 1, func(dst, src []byte) (int, error) { return copy(dst, src), nil }}
	Deflate  = Codec{"Deflate", 1032, inflate}
	LZW      = Codec{"LZW", 4096 * 8 / 12, unLZW} // a 12-bit code stands for at most 4,096 bytes
	PackBits = Codec{"PackBits", 64, unpackBits}
	LZF      = Codec{"LZF", 88, unLZF}
	Zstd     = Codec{"Zstandard", 32 << 10, unzstd}
)

var errDamaged = errors.New("the compressed data are damaged")

// Fill reads from r until it ends or dst is full.
func Fill(dst []byte, r io.Reader) (int, error) {
	done := 0
	for done < len(dst) {
		n, err := r.Read(dst[done:])
		if done += n; err == io.EOF {
			break
		} else if err != nil {
			return done, err
		}
	}
	return done, nil
}

// inflaters keeps decoders, whose tables cost more to make than a small piece does to unpack.
var inflaters sync.Pool

func inflate(dst, src []byte) (_ int, err error) {
	r, reused := inflaters.Get().(io.ReadCloser)
	if reused {
		err = r.(zlib.Resetter).Reset(bytes.NewReader(src), nil)
	} else {
		r, err = zlib.NewReader(bytes.NewReader(src))
	}
	if err != nil {
		return 0, err
	}
	defer inflaters.Put(r)
	return Fill(dst, r)
}

func unLZW(dst, src []byte) (int, error) {
	n, err := Fill(dst, lzw.NewReader(bytes.NewReader(src), lzw.MSB, 8))
	if errors.Is(err, io.ErrUnexpectedEOF) { // many writers leave out the closing code
		err = nil
	}
	return n, err
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
})

func unzstd(dst, src []byte) (int, error) {
	decoder, err := zstdDecoder()
	if err != nil {
		return 0, err
	}
	out, err := decoder.DecodeAll(src, dst[:0:len(dst)])
	return copy(dst, out), err
}

// unpackBits follows section 9 of TIFF 6.0.
func unpackBits(dst, src []byte) (int, error) {
	done := 0
	for len(src) > 1 && done < len(dst) {
		switch code := int(int8(src[0])); {
		case code >= 0:
			end := min(code+2, len(src))
			done += copy(dst[done:], src[1:end])
			src = src[end:]
		case code == -128:
			src = src[1:]
		default:
			for end := min(done+1-code, len(dst)); done < end; done++ {
				dst[done] = src[1]
			}
			src = src[2:]
		}
	}
	return done, nil
}

// unLZF reads runs of literal bytes and references to earlier ones. The top three bits of a code are
// 0 for a run, and else the length of a reference.
func unLZF(dst, src []byte) (int, error) {
	done := 0
	for len(src) > 1 && done < len(dst) {
		code := int(src[0])
		src = src[1:]
		length := code >> 5
		if length == 0 {
			end := min(code+1, len(src))
			done += copy(dst[done:], src[:end])
			src = src[end:]
			continue
		}
		if length == 7 {
			length, src = length+int(src[0]), src[1:]
		}
		if len(src) == 0 {
			return done, errDamaged
		}
		distance := (code&31)<<8 + int(src[0]) + 1
		if src = src[1:]; distance > done {
			return done, errDamaged
		}
		for end := min(done+length+2, len(dst)); done < end; done++ {
			dst[done] = dst[done-distance]
		}
	}
	return done, nil
}
