package hdf5

import "math/bits"

// eachLeaf calls use for each key and child at the bottom of a B-tree of version 1 (section III.A.1).
func (f *file) eachLeaf(root int64, keyBytes int, use func(key *cursor, child int64)) {
	headerBytes := 8 + 2*f.addressBytes
	for nodes := []int64{root}; len(nodes) > 0 && f.err == nil; nodes = nodes[1:] {
		c := f.block(nodes[0], headerBytes, "TREE")
		c.skip(1)
		level, count := c.number(1), c.number(2)
		c = f.block(nodes[0]+int64(headerBytes), count*(keyBytes+f.addressBytes), "")
		for ; count > 0 && f.err == nil; count-- {
			if key, child := c.part(keyBytes), c.address(); level == 0 {
				use(key, child)
			} else {
				nodes = append(nodes, child)
			}
		}
	}
}

// eachRecord calls use for each record of a B-tree of version 2 (section III.A.2), in no set order.
func (f *file) eachRecord(address int64, use func(record *cursor)) {
	const overhead, deepest = 10, 16 // a node's signature, version, type and checksum
	c := f.block(address, 40, "BTHD")
	c.skip(2)
	nodeBytes, recordBytes, depth := c.number(4), c.number(2), c.number(2)
	c.skip(2)
	root, rootCount := c.address(), c.number(2)
	if recordBytes == 0 || depth > deepest {
		f.failf("the file is damaged: the B-tree at byte %d makes no sense", address)
	}
	if f.err != nil || root == undefined {
		return
	}
	// A pointer to a child has its number of records and, above the lowest level, the number below it
	// too. Each takes as many bytes as the largest value that it could have.
	bytesFor := func(n int) int { return (bits.Len(uint(n)) + 7) / 8 }
	most := (nodeBytes - overhead) / recordBytes
	countBytes, totalBytes := bytesFor(most), make([]int, depth+2)
	for level := 1; level <= depth; level++ {
		pointer := f.addressBytes + countBytes + totalBytes[level]
		records := (nodeBytes - overhead - pointer) / (recordBytes + pointer)
		most = (records+1)*most + records
		totalBytes[level+1] = bytesFor(most)
	}
	var visit func(node int64, count, level int)
	visit = func(node int64, count, level int) {
		signature, size := "BTLF", overhead+count*recordBytes
		if level > 0 {
			signature, size = "BTIN", size+(count+1)*(f.addressBytes+countBytes+totalBytes[level])
		}
		c := f.block(node, size, signature)
		c.skip(2)
		for i := 0; i < count && f.err == nil; i++ {
			use(c.part(recordBytes))
		}
		for i := 0; i <= count && level > 0 && f.err == nil; i++ {
			child, count := c.address(), c.number(countBytes)
			c.skip(totalBytes[level])
			visit(child, count, level-1)
		}
	}
	visit(root, rootCount, depth)
}
