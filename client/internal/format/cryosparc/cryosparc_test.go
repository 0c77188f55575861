package cryosparc

import (
	"io"
	"strings"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func FuzzRead(f *testing.F) {
	const header = "{'descr': [('uid', '<u8'), ('blob/path', '|S4'), ('blob/idx', '<u4'), ('ctf/df1_A', '<f4'), " +
		"('alignments3D/pose', '<f4', (3,))], 'fortran_order': False, 'shape': (2,), }"
	seed := append([]byte{0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, byte(len(header)), 0}, header+strings.Repeat("\x01\x02\x03\x04", 16)...)
	formattest.Fuzz(f, 1024, func(t *testing.T, data *io.SectionReader) {
		table, err := Read(t.Context(), data, new(format.Remarks))
		if err != nil {
			return
		}
		table.Join(table)
		if p, err := table.Particles(new(format.Remarks)); err == nil {
			for _, particle := range p.List {
				if int(particle.Stack) >= len(p.Stacks) || particle.Image < 1 {
					t.Errorf("particle %v names no image of %q", particle, p.Stacks)
				}
			}
		}
	}, seed)
}
