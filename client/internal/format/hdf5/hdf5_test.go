package hdf5

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

// Package input compares the values with those of h5py.

func TestRefusals(t *testing.T) {
	for _, file := range []string{"stacks/earliest.h5", "stacks/latest.h5"} {
		content := formattest.Fixture(t, file)
		for name, want := range map[string]string{
			"":              "choose one as FILE:NAME",
			"types":         `("types/bool", "types/f2"`,
			"types/f3":      `there is no "f3"; the arrays of numbers in that group are: "bool"`,
			"text":          "it holds text",
			"complex":       "complex numbers",
			"elsewhere":     `name that as "other.h5:/x"`,
			"chunks/scaled": `the filter "scale-offset"`,
		} {
			_, err := Read(t.Context(), formattest.Data(content), name, formattest.Scratch(t), new(format.Remarks))
			formattest.WantError(t, err, want)
		}
		_, err := Read(t.Context(), formattest.Data(content[:len(content)/2]), "chunks/paged extensible", formattest.Scratch(t), new(format.Remarks))
		formattest.WantError(t, err, "truncated")
	}
	_, err := Read(t.Context(), formattest.Data(formattest.Fixture(t, "v73.mat")), "note", formattest.Scratch(t), new(format.Remarks))
	formattest.WantError(t, err, `class "char"`)
}

func TestUnwrittenChunksWarn(t *testing.T) {
	var remarks format.Remarks
	_, err := Read(t.Context(), formattest.Data(formattest.Fixture(t, "stacks/latest.h5")), "chunks/holes", formattest.Scratch(t), &remarks)
	if err != nil || !strings.Contains(strings.Join(remarks.Warnings, ""), "4 of its 6 chunks were never written, and are read as the fill value 2.5") {
		t.Errorf("got %q, %v", remarks.Warnings, err)
	}
}

func TestChecksumCatchesDamage(t *testing.T) {
	// The words 0x0102 and 0x0300 have the sum 0x0402, and their running sums have the sum 0x0504.
	chunk, filters := []byte{1, 2, 3, 0x02, 0x04, 0x04, 0x05}, pipeline{filters: []int{filterFletcher}}
	if got, err := filters.undo(chunk, 0, 3); err != nil || !bytes.Equal(got, chunk[:3]) {
		t.Errorf("got %v, %v", got, err)
	}
	chunk[2]++
	_, err := filters.undo(chunk, 0, 3)
	formattest.WantError(t, err, "checksum")
}

func FuzzRead(f *testing.F) {
	var seeds [][]byte
	for _, name := range []string{"stacks/earliest.h5", "stacks/latest.h5", "stacks/crowded.h5", "v73.mat"} {
		seeds = append(seeds, formattest.Fixture(f, name))
	}
	formattest.Fuzz(f, 128<<10, func(t *testing.T, data *io.SectionReader) {
		for _, name := range []string{"", "link", "typed", "compact", "chunks/gzip", "chunks/rows", "chunks/lzf", "chunks/growing", "chunks/growing twice", "chunks/implicit", "chunks/paged fixed"} {
			if array, err := Read(t.Context(), data, name, formattest.Scratch(t), new(format.Remarks)); err == nil {
				formattest.Values(t, array)
			}
		}
	}, seeds...)
}
