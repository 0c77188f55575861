package hdf5

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"seifert/client/internal/format"
)

// Magic starts the superblock, which lies at byte 0, 512, 1024 or a higher power of two.
const Magic = "\x89HDF\r\n\x1a\n"

// undefined stands for an address or a length whose bits are all set: no address, or no limit.
const undefined = -1

// file reads the structures of an HDF5 file. Its first error sticks, and later reads give zeros, so
// that parsers check for an error only where they loop or finish.
type file struct {
	ctx                     context.Context
	data                    *io.SectionReader // from the superblock on, as addresses count
	addressBytes, sizeBytes int
	root                    int64
	// allowance is what may still be read. It ends the reading of structures that form a loop.
	allowance int64
	err       error
}

// Find returns the position of the superblock, or -1 if this is no HDF5 file.
func Find(data *io.SectionReader) int64 {
	var signature [len(Magic)]byte
	for at := int64(0); at < data.Size(); at = max(512, 2*at) {
		if n, _ := data.ReadAt(signature[:], at); string(signature[:n]) == Magic {
			return at
		}
	}
	return -1
}

// open reads the superblock (section II.A of the specification).
func open(ctx context.Context, data *io.SectionReader) (*file, error) {
	start := Find(data)
	if start < 0 {
		return nil, format.Errorf("header", "not an HDF5 file: it has no superblock")
	}
	f := &file{ctx: ctx, data: io.NewSectionReader(data, start, data.Size()-start), allowance: 16*data.Size() + 1<<20}
	c := f.block(0, 128, Magic)
	switch version := c.number(1); version {
	case 0, 1:
		c.skip(4)
		f.addressBytes, f.sizeBytes = c.number(1), c.number(1)
		c.skip(9 + 4*version + 5*f.addressBytes)
	case 2, 3:
		f.addressBytes, f.sizeBytes = c.number(1), c.number(1)
		c.skip(1 + 3*f.addressBytes)
	default:
		f.failf("version %d of the superblock is not read", version)
	}
	if min(f.addressBytes, f.sizeBytes) < 2 || max(f.addressBytes, f.sizeBytes) > 8 {
		f.failf("addresses of %d bytes and lengths of %d are not read", f.addressBytes, f.sizeBytes)
	}
	f.root = c.address()
	return f, f.err
}

func (f *file) failf(cause string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf(cause, args...)
	}
}

// block returns size bytes at address, or as many as the file has. It checks and skips the signature.
func (f *file) block(address int64, size int, signature string) *cursor {
	c := &cursor{file: f, start: address}
	if f.err == nil {
		f.err = f.ctx.Err()
	}
	if address < 0 || address >= f.data.Size() || size < 0 {
		f.failf("the file is truncated or damaged: it refers to byte %d of %d", address, f.data.Size())
	}
	length := min(int64(size), f.data.Size()-address)
	if f.allowance -= length + 16; f.allowance < 0 {
		f.failf("the file is damaged: its structures form a loop")
	}
	if f.err != nil {
		return c
	}
	c.rest = make([]byte, length)
	f.err = format.ReadAt(f.data, c.rest, address, "")
	if string(c.bytes(len(signature))) != signature {
		f.failf("the file is damaged: byte %d does not start a %s block", address, signature)
	}
	return c
}

// cursor takes little-endian fields from the front of some bytes.
type cursor struct {
	*file
	start int64 // the address of the block, for messages
	rest  []byte
}

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.failf("the file is truncated or damaged: the structure at byte %d ends early", c.start)
	}
	if c.err != nil {
		c.rest = nil
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) skip(n int) { c.bytes(n) }

// part returns a cursor over the next n bytes.
func (c *cursor) part(n int) *cursor { return &cursor{file: c.file, start: c.start, rest: c.bytes(n)} }

// maxNumber is larger than any count or address in a real file, and small enough to multiply by the
// size of a record.
const maxNumber = 1 << 46

// number reads an unsigned integer of n bytes. Any above maxNumber becomes maxNumber.
func (c *cursor) number(n int) int {
	raw, value := c.bytes(n), 0
	for i := range raw {
		value = min(value<<8|int(raw[len(raw)-1-i]), maxNumber)
	}
	return value
}

// optional reads an integer of n bytes that may be undefined.
func (c *cursor) optional(n int) int {
	for _, b := range c.rest[:min(n, len(c.rest))] {
		if b != math.MaxUint8 {
			return c.number(n)
		}
	}
	c.skip(n)
	return undefined
}

func (c *cursor) address() int64 { return int64(c.optional(c.addressBytes)) }

func (c *cursor) size() int { return c.number(c.sizeBytes) }

// unread is an error for something that is legal HDF5, but outside the subset that is read.
func unread(what string, args ...any) error {
	return errors.New(fmt.Sprintf(what, args...) + `, which is not read: save it with numpy.save("new.npy", h5py.File(FILE)[NAME][()])`)
}
