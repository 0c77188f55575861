package hdf5

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"seifert/client/internal/format"
)

// link is a member of a group: an object, a path in this file, or a path in another file.
type link struct {
	name       string
	address    int64
	path, file string
}

// links returns the members of a group, sorted by name. Any other object has none.
func (f *file) links(o object) []link {
	var links []link
	if c := o.find(messageSymbolTable); c != nil {
		links = f.symbolTable(c.address(), c.address())
	}
	for _, m := range o {
		if m.kind == messageLink {
			links = append(links, readLink(&m.body))
		}
	}
	if c := o.find(messageLinkInfo); c != nil {
		c.skip(1)
		c.skip(8 * (c.number(1) & 1))
		if heapAddress, tree := c.address(), c.address(); heapAddress != undefined {
			heap := f.fractalHeap(heapAddress)
			f.eachRecord(tree, func(record *cursor) {
				record.skip(4) // the hash of the name
				links = append(links, readLink(heap.object(record)))
			})
		}
	}
	slices.SortFunc(links, func(a, b link) int { return strings.Compare(a.name, b.name) })
	return links
}

func readLink(c *cursor) link {
	c.skip(1)
	flags := c.number(1)
	kind := c.number(flags >> 3 & 1)
	c.skip(8*(flags>>2&1) + flags>>4&1) // the order of creation, and the character set
	l := link{name: string(c.bytes(c.number(1 << (flags & 3)))), address: undefined}
	switch kind {
	case 0:
		l.address = c.address()
	case 1:
		l.path = string(c.bytes(c.number(2)))
	default:
		target := c.part(c.number(2))
		target.skip(1)
		l.file, l.path, _ = strings.Cut(strings.TrimRight(string(target.rest), "\x00"), "\x00")
	}
	return l
}

// symbolTable reads a group of the original kind (sections III.B to III.D).
func (f *file) symbolTable(tree, heap int64) []link {
	c := f.block(heap, 32, "HEAP")
	c.skip(4)
	size, _ := c.size(), c.size()
	names := f.block(c.address(), size, "").rest
	nameAt := func(offset int) string {
		name := text(names[min(offset, len(names)):])
		f.allowance -= int64(len(name))
		return name
	}
	var links []link
	f.eachLeaf(tree, f.sizeBytes, func(_ *cursor, node int64) {
		c := f.block(node, 8, "SNOD")
		c.skip(2)
		count := c.number(2)
		c = f.block(node+8, count*(f.sizeBytes+f.addressBytes+24), "")
		for ; count > 0 && f.err == nil && f.allowance > 0; count-- {
			l := link{name: nameAt(c.size()), address: c.address()}
			const symbolic = 2
			if cache := c.part(24); cache.number(4) == symbolic {
				cache.skip(4)
				l.address, l.path = undefined, nameAt(cache.number(4))
			}
			links = append(links, l)
		}
	})
	return links
}

// fractalHeap holds the links of a large group (section III.G). Its blocks form a table, whose first
// two rows have blocks of one size, and each later row blocks twice as large as the row before.
type fractalHeap struct {
	*file
	width, firstSize, largestDirect, offsetBytes int
	root                                         int64
	rootIsDirect                                 bool
}

func (f *file) fractalHeap(address int64) *fractalHeap {
	c := f.block(address, 160, "FRHP")
	c.skip(3)
	if c.number(2) != 0 {
		f.failf("%w", unread("a group has compressed links"))
	}
	c.skip(5 + 10*f.sizeBytes + 2*f.addressBytes)
	h := &fractalHeap{file: f, width: c.number(2), firstSize: c.size(), largestDirect: c.size(), offsetBytes: (c.number(2) + 7) / 8}
	c.skip(2)
	h.root, h.rootIsDirect = c.address(), c.number(2) == 0
	if h.width == 0 || h.firstSize == 0 {
		f.failf("the file is damaged: the heap at byte %d has no blocks", address)
	}
	return h
}

// object returns the bytes that a heap ID names.
func (h *fractalHeap) object(id *cursor) *cursor {
	if id.number(1) != 0 {
		h.failf("%w", unread("a group has a very long link"))
	}
	offset := id.number(h.offsetBytes)
	length, block := id.number(len(id.rest)), h.root
	for direct := h.rootIsDirect; !direct && h.err == nil; {
		row := bits.Len(uint(offset / (h.width * h.firstSize)))
		size := h.firstSize << max(row-1, 0)
		if row > 0 {
			offset -= h.width * size
		}
		entry := 5 + h.addressBytes + h.offsetBytes + (row*h.width+offset/size)*h.addressBytes
		h.block(block, 4, "FHIB")
		block, offset, direct = h.block(block+int64(entry), h.addressBytes, "").address(), offset%size, size <= h.largestDirect
	}
	return h.block(block+int64(offset), length, "")
}

// lookUp follows a path from the group at address. Each symbolic link on the way uses up one of hops.
func (f *file) lookUp(address int64, path string, hops *int) (int64, error) {
	if strings.HasPrefix(path, "/") {
		address = f.root
	}
	for name := range strings.SplitSeq(path, "/") {
		if name == "" || name == "." {
			continue
		}
		links := f.links(f.object(address))
		i := slices.IndexFunc(links, func(l link) bool { return l.name == name })
		if f.err != nil {
			return 0, f.err
		}
		if i < 0 {
			names, _ := f.datasets(address, false)
			return 0, fmt.Errorf("there is no %q; the arrays of numbers in that group are: %s", name, listOrNone(names))
		}
		switch l := links[i]; {
		case l.file != "":
			return 0, fmt.Errorf("it is a link into another file: name that as %q", l.file+":"+l.path)
		case l.address != undefined:
			address = l.address
		case *hops == 0:
			return 0, fmt.Errorf("the link %q leads back to itself", name)
		default:
			*hops--
			var err error
			if address, err = f.lookUp(address, l.path, hops); err != nil {
				return 0, err
			}
		}
	}
	return address, nil
}

func listOrNone(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return format.List(names)
}

// datasets returns the paths of the datasets under a group: those that hold several numbers, and the
// others. A dataset with several paths counts once.
func (f *file) datasets(group int64, matlab bool) (arrays, others []string) {
	const longestPath = 4096
	seen := map[int64]bool{group: true, undefined: true}
	for queue := []link{{address: group}}; len(queue) > 0 && f.err == nil; queue = queue[1:] {
		path, o := queue[0].name, f.object(queue[0].address)
		if o.find(messageLayout) != nil {
			if shape, _, err := describe(o, matlab); err == nil && slices.ContainsFunc(shape.now, func(n int) bool { return n > 1 }) {
				arrays = append(arrays, path)
			} else {
				others = append(others, path)
			}
		}
		if _, sparse := o.attribute("MATLAB_sparse"); sparse && len(seen) > 1 {
			others = append(others, path)
			continue
		}
		for _, l := range f.links(o) {
			l.name = strings.TrimPrefix(path+"/"+l.name, "/")
			switch {
			case l.file != "":
				others = append(others, l.name)
			// MATLAB keeps the contents of cells and objects in groups such as #refs#.
			case !seen[l.address] && len(l.name) < longestPath && (!matlab || !strings.HasPrefix(l.name, "#")):
				seen[l.address], queue = true, append(queue, l)
			}
		}
	}
	return arrays, others
}
