package hdf5

import (
	"bytes"
	"math"
)

// The types of the header messages that are read (section IV.A.2).
const (
	messageDataspace    = 0x01
	messageLinkInfo     = 0x02
	messageDatatype     = 0x03
	messageFill         = 0x05
	messageLink         = 0x06
	messageExternal     = 0x07
	messageLayout       = 0x08
	messageFilters      = 0x0b
	messageAttribute    = 0x0c
	messageContinuation = 0x10
	messageSymbolTable  = 0x11
)

type message struct {
	kind   int
	shared bool
	body   cursor
}

// object is the header of a group or a dataset.
type object []message

// object reads an object header of version 1 or 2 (section IV.A.1).
func (f *file) object(address int64) object {
	const longestPrefix = 34
	c := f.block(address, longestPrefix, "")
	prefix := len(c.rest)
	modern := bytes.HasPrefix(c.rest, []byte("OHDR"))
	var size, kindBytes, spareBytes int
	if modern {
		c.skip(5)
		flags := c.number(1)
		c.skip(16*(flags>>5&1) + 4*(flags>>4&1)) // times, and limits for attributes
		size, kindBytes, spareBytes = c.number(1<<(flags&3)), 1, 2*(flags>>2&1)
	} else {
		if c.number(1) != 1 {
			f.failf("the file is damaged: byte %d does not start an object", address)
		}
		c.skip(7)
		size, kindBytes, spareBytes = c.number(4), 2, 3
		c.skip(4)
	}
	var o object
	blocks := []*cursor{f.block(address+int64(prefix-len(c.rest)), size, "").part(size)}
	for i := 0; i < len(blocks); i++ {
		for c := blocks[i]; len(c.rest) >= kindBytes+3+spareBytes && f.err == nil; {
			kind, size, flags := c.number(kindBytes), c.number(2), c.number(1)
			c.skip(spareBytes)
			body := c.part(size)
			if kind != messageContinuation {
				o = append(o, message{kind: kind, shared: flags&2 != 0, body: *body})
				continue
			}
			if address, size := body.address(), body.size(); modern {
				blocks = append(blocks, f.block(address, size-checksumBytes, "OCHK"))
			} else {
				blocks = append(blocks, f.block(address, size, ""))
			}
		}
	}
	return o
}

// find returns the first message of a kind, or nil. It follows one that another object holds, as a
// named datatype does.
func (o object) find(kind int) *cursor {
	for _, m := range o {
		if m.kind != kind {
			continue
		}
		c := &m.body
		if !m.shared {
			return c
		}
		switch version, place := c.number(1), c.number(1); {
		case version == 1:
			c.skip(6 + c.sizeBytes)
		case version == 3 && place == 1:
			c.failf("%w", unread("it uses a table of shared messages"))
		}
		for _, held := range c.object(c.address()) {
			if held.kind == kind && !held.shared {
				return &held.body
			}
		}
		c.failf("the file is damaged: a shared message is missing")
		return c
	}
	return nil
}

// attribute returns the bytes of a small attribute as text, and whether there is one of that name.
func (o object) attribute(name string) (string, bool) {
	for _, m := range o {
		if m.kind != messageAttribute || m.shared {
			continue
		}
		c := &m.body
		version := c.number(1)
		c.skip(1)
		sizes := []int{c.number(2), c.number(2), c.number(2)} // of the name, the datatype and the dataspace
		switch version {
		case 1:
			for i := range sizes {
				sizes[i] = (sizes[i] + 7) &^ 7
			}
		case 3:
			c.skip(1)
		}
		if text(c.bytes(sizes[0])) == name {
			datatype := c.part(sizes[1])
			datatype.skip(4)
			c.skip(sizes[2])
			return text(c.bytes(min(datatype.number(4), len(c.rest), math.MaxUint8))), true
		}
	}
	return "", false
}

// text returns the bytes before the first zero.
func text(raw []byte) string {
	raw, _, _ = bytes.Cut(raw, []byte{0})
	return string(raw)
}
