// Package cryosparc reads the particle tables of cryoSPARC, whose .cs files are NumPy arrays of records.
//
// A job may write only the fields that it changed, and leave the rest in a passthrough table. The two
// are joined by each particle's uid.
package cryosparc

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/npy"
)

// Starts reports whether the start of a NumPy file is that of a cryoSPARC table.
func Starts(start string) bool { return strings.Contains(start, "[('uid', '<u8'), ('") }

// numeric lists the numeric fields that are read, with the number of values in each.
var numeric = map[string]int{
	"blob/idx": 1, "blob/shape": 2, "blob/psize_A": 1, "blob/sign": 1,
	"ctf/df1_A": 1, "ctf/df2_A": 1, "ctf/df_angle_rad": 1, "ctf/phase_shift_rad": 1,
	"ctf/accel_kv": 1, "ctf/cs_mm": 1, "ctf/amp_contrast": 1,
	"alignments3D/pose": 3, "alignments3D/shift": 2, "alignments3D/psize_A": 1,
	"alignments2D/shift": 2, "alignments2D/psize_A": 1,
}

// Table holds the fields of a .cs file that describe particle images.
type Table struct {
	rows int
	// uids is nil if the table has none.
	uids []uint64
	// paths holds the stack of each row, and is nil if the table has none.
	paths   []string
	columns map[string][]float64
}

// Read returns the table in data.
func Read(ctx context.Context, data *io.SectionReader, remarks *format.Remarks) (*Table, error) {
	records, err := npy.ReadRecords(data)
	if err != nil {
		return nil, err
	}
	remarks.Notef("cryoSPARC table: %s of %s", format.Count(records.Count, "row"), format.Count(len(records.Fields), "field"))
	t := &Table{rows: records.Count, columns: map[string][]float64{}}
	var readers []func(record []byte)
	for name, count := range numeric {
		field, ok := records.Fields[name]
		if !ok {
			continue
		}
		if field.Number.Size == 0 || field.Count != count {
			return nil, format.Errorf("header", "the field %s does not hold %s", name, format.Count(count, "number"))
		}
		t.columns[name] = nil
		readers = append(readers, func(record []byte) {
			for i := range count {
				t.columns[name] = append(t.columns[name], field.Number.Value(record[field.Offset:], i))
			}
		})
	}
	if field := records.Fields["uid"]; field.Size == 8 && field.Number.Size == 8 {
		readers = append(readers, func(record []byte) { t.uids = append(t.uids, field.Number.Order().Uint64(record[field.Offset:])) })
	}
	if field := records.Fields["blob/path"]; field.Text {
		var last string // most rows share their stack with the one before
		readers = append(readers, func(record []byte) {
			if path := bytes.TrimRight(record[field.Offset:][:field.Size], "\x00"); string(path) != last {
				last = string(path)
			}
			t.paths = append(t.paths, last)
		})
	}
	stream, record := bufio.NewReaderSize(records.Data, 64<<10), make([]byte, records.Size)
	for i := range records.Count {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if _, err := io.ReadFull(stream, record); err != nil {
			return nil, format.Within(fmt.Sprintf("particle %d", i+1), err)
		}
		for _, read := range readers {
			read(record)
		}
	}
	return t, nil
}

func (t *Table) has(name string) bool {
	_, ok := t.columns[name]
	return ok
}

// at returns one value of a row's field, or 0 if the table lacks the field.
func (t *Table) at(name string, row, i int) float64 {
	if !t.has(name) {
		return 0
	}
	return t.columns[name][row*numeric[name]+i]
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Complete reports whether the table has both images and their contrast transfer functions.
func (t *Table) Complete() bool { return t.paths != nil && t.has("ctf/df1_A") }

// Join takes the images and the contrast transfer functions, where the table lacks them, from another
// table that lists all of its particles. It reports whether it took anything. Alignments are not taken,
// since those of another job may belong to other images.
func (t *Table) Join(other *Table) (joined bool) {
	places := make(map[uint64]int, len(other.uids))
	for place, uid := range other.uids {
		places[uid] = place
	}
	from := make([]int, len(t.uids))
	for row, uid := range t.uids {
		var listed bool
		if from[row], listed = places[uid]; !listed {
			return false
		}
	}
	if t.uids == nil {
		return false
	}
	if t.paths == nil && other.paths != nil {
		for _, place := range from {
			t.paths, joined = append(t.paths, other.paths[place]), true
		}
	}
	for name, values := range other.columns {
		if t.has(name) || strings.HasPrefix(name, "alignments") {
			continue
		}
		for _, place := range from {
			t.columns[name], joined = append(t.columns[name], values[place*numeric[name]:][:numeric[name]]...), true
		}
	}
	return joined
}
