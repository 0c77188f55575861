package hdf5

import "math/bits"

// entries reads the blocks of a fixed or an extensible array (appendix C), each of which has an entry
// for each chunk.
type entries struct {
	*file
	entryBytes, pageEntries int
	use                     func(index int, entry *cursor)
}

const checksumBytes = 4

// run reads count entries at address, the first of which has the given index.
func (e *entries) run(address int64, first, count int) {
	c := e.block(address, count*e.entryBytes, "")
	for i := 0; i < count && e.err == nil; i++ {
		e.use(first+i, c.part(e.entryBytes))
	}
}

// pages is the number of pages in a block of count entries, or 0 if it is small enough to have none.
func (e *entries) pages(count int) int {
	if count <= e.pageEntries {
		return 0
	}
	return (count + e.pageEntries - 1) / e.pageEntries
}

// dataBlock reads the count entries that follow a block's prefix. Of a block with pages, it reads
// those that the bits of written mark, from bit firstBit on.
func (e *entries) dataBlock(afterPrefix int64, first, count int, written []byte, firstBit int) {
	if e.pages(count) == 0 {
		e.run(afterPrefix, first, count)
	}
	for page := 0; page < e.pages(count) && e.err == nil; page++ {
		if bit := firstBit + page; bit/8 >= len(written) || written[bit/8]<<(bit%8)&0x80 != 0 {
			start := page * e.pageEntries
			e.run(afterPrefix+int64(start*e.entryBytes+(page+1)*checksumBytes), first+start, min(e.pageEntries, count-start))
		}
	}
}

func (f *file) newEntries(entryBytes, pageBits int, use func(int, *cursor)) *entries {
	if entryBytes < f.addressBytes || pageBits > 32 {
		f.failf("the file is damaged: the index of the chunks makes no sense")
	}
	return &entries{file: f, entryBytes: entryBytes, pageEntries: 1 << min(pageBits, 32), use: use}
}

// eachFixedEntry reads the index of a dataset that cannot grow without limit.
func (f *file) eachFixedEntry(address int64, use func(index int, entry *cursor)) {
	c := f.block(address, 32, "FAHD")
	c.skip(2)
	e := f.newEntries(c.number(1), c.number(1), use)
	count, block := c.size(), c.address()
	if block == undefined {
		return
	}
	prefix, mapBytes := 6+f.addressBytes, (e.pages(count)+7)/8
	c = f.block(block, prefix+mapBytes, "FADB")
	c.skip(prefix - 4)
	e.dataBlock(block+int64(prefix+mapBytes), 0, count, c.bytes(mapBytes), 0)
}

// eachExtensibleEntry reads the index of a dataset with one unlimited axis. Its first entries lie in
// the index block. The rest lie in data blocks, which come in generations: each has in turn blocks
// twice as large or twice as many. The index block points to the data blocks of the first
// generations, and to a secondary block for each later one.
func (f *file) eachExtensibleEntry(address int64, use func(index int, entry *cursor)) {
	c := f.block(address, 80, "EAHD")
	c.skip(2)
	entryBytes, indexBits, inline, smallestBlock, fewestPointers := c.number(1), c.number(1), c.number(1), c.number(1), c.number(1)
	e := f.newEntries(entryBytes, c.number(1), use)
	c.skip(4 * f.sizeBytes)
	count, _, indexBlock := c.size(), c.size(), c.address()
	if smallestBlock == 0 {
		f.failf("the file is damaged: the index of the chunks makes no sense")
	}
	if indexBlock == undefined {
		return
	}
	prefix := 6 + f.addressBytes
	longPrefix := prefix + (indexBits+7)/8 // of secondary and data blocks, which give their first index
	index := f.block(indexBlock, prefix+inline*entryBytes+(2*fewestPointers+indexBits)*f.addressBytes, "EAIB")
	index.skip(prefix - 4 + inline*entryBytes)
	e.run(indexBlock+int64(prefix), 0, inline)
	for generation, first := 0, inline; first < count && f.err == nil; generation++ {
		blocks, size := 1<<(generation/2), smallestBlock<<((generation+1)/2)
		pointers, written := index, []byte(nil)
		if generation >= 2*(bits.Len(uint(fewestPointers))-1) {
			secondary := index.address()
			if secondary == undefined {
				first += blocks * size
				continue
			}
			mapBytes := blocks * ((e.pages(size) + 7) / 8)
			pointers = f.block(secondary, longPrefix+mapBytes+blocks*f.addressBytes, "EASB")
			pointers.skip(longPrefix - 4)
			written = pointers.bytes(mapBytes)
		}
		for i := 0; i < blocks && f.err == nil; i, first = i+1, first+size {
			if block := pointers.address(); block != undefined {
				f.block(block, 4, "EADB")
				e.dataBlock(block+int64(longPrefix), first, size, written, i*e.pages(size))
			}
		}
	}
}
