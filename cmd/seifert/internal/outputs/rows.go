package outputs

import (
	"context"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"seifert/client"
	"seifert/client/input"
	"seifert/client/npy"
	"seifert/cmd/seifert/internal/arrayfiles"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
)

// WriteRows writes a whole .npy file.
func (f *Folder) WriteRows(ctx context.Context, name string, rows client.Rows) error {
	valueBytes := rows.RowBytes() / raw.Width(rows.Shape())
	w, err := f.createArray(name, input.DType(valueBytes), rows.Rows(), rows.Shape()...)
	if err != nil {
		return err
	}
	err = arrayfiles.EachBlock(ctx, rows, func(data []byte) error {
		_, err := w.Write(data)
		return err
	})
	if err != nil {
		return err
	}
	return w.Close()
}

// createArray starts a .npy file. Rows of one value make an array of one axis.
func (f *Folder) createArray(name string, dtype input.DType, rows int64, shape ...int) (*npy.Writer, error) {
	const largest = 1 << 60 // so that sums of sizes do not overflow
	w, err := f.createSized(name, int64(min(float64(rows)*float64(raw.Width(shape))*float64(dtype), largest)))
	if err != nil {
		return nil, err
	}
	if slices.Equal(shape, []int{1}) {
		shape = nil
	}
	return npy.NewWriter(w, dtype, rows, shape...)
}

// arrayFile is one tensor of the coordinate chunks. It is created by the first chunk that has it.
type arrayFile struct {
	name   string
	piece  func(*pb.Coordinates) *pb.Tensor
	rows   int64
	writer *npy.Writer
}

func (a *arrayFile) add(folder *Folder, piece *pb.Tensor) (err error) {
	if len(piece.GetShape()) == 0 {
		return nil
	}
	if a.writer == nil {
		var shape []int
		for _, n := range piece.GetShape()[1:] {
			shape = append(shape, int(n))
		}
		if a.writer, err = folder.createArray(a.name, input.Float64, a.rows, shape...); err != nil {
			return err
		}
	}
	_, err = a.writer.Write(piece.GetData())
	return err
}

func (a *arrayFile) close() error {
	if a.writer == nil {
		return nil
	}
	return a.writer.Close()
}

// nearCut gives 1 to each row that lies next to a cut of the fiber angle, and 0 to the others.
func nearCut(chunk *pb.Coordinates) *pb.Tensor {
	cut, err := client.Values[int64](chunk.GetCutRows())
	if err != nil || chunk.GetFiberAngles() == nil {
		return nil
	}
	marks := make([]float64, len(chunk.GetFiberAngles().GetData())/8)
	for _, row := range cut {
		if at := row - chunk.GetFirstRow(); at >= 0 && at < int64(len(marks)) {
			marks[at] = 1
		}
	}
	return client.Tensor(marks, len(marks))
}

// table is coordinates.csv: each row's source, base point and coordinates.
type table struct {
	origin func(row int64) input.Origin
	// angles asks for a last column with the fiber angle, if the model gives one.
	angles bool
	writer *csv.Writer
}

func (t *table) add(folder *Folder, chunk *pb.Coordinates) error {
	base, err := client.Values[float64](chunk.GetBase())
	if err != nil {
		return err
	}
	values, err := client.Values[float64](chunk.GetValues())
	if err != nil {
		return err
	}
	var angles []float64
	if t.angles {
		if angles, err = client.Values[float64](chunk.GetFiberAngles()); err != nil {
			return err
		}
	}
	rows := int(chunk.GetRows())
	if t.writer == nil && rows > 0 {
		w, err := folder.Create(tableFile)
		if err != nil {
			return err
		}
		t.writer = csv.NewWriter(w)
		header := t.header(len(base)/rows, len(values)/rows)
		if len(angles) > 0 {
			header = append(header, "fiber_angle")
		}
		if err := t.writer.Write(header); err != nil {
			return err
		}
	}
	var record []string
	for i := range rows {
		record = appendSource(record[:0], t.origin(chunk.GetFirstRow()+int64(i)))
		for _, columns := range [][]float64{base, values, angles} {
			width := len(columns) / rows
			for _, value := range columns[i*width:][:width] {
				record = append(record, strconv.FormatFloat(value, 'g', -1, 64))
			}
		}
		if err := t.writer.Write(record); err != nil {
			return err
		}
	}
	if t.writer == nil {
		return nil
	}
	t.writer.Flush()
	return t.writer.Error()
}

func (t *table) header(baseColumns, dim int) []string {
	names := []string{"file", "index"}
	if t.origin(0).X >= 0 {
		names = []string{"file", "x", "y"}
	}
	for i := range baseColumns {
		names = append(names, fmt.Sprint("base_", i))
	}
	if dim == 1 {
		return append(names, "angle")
	}
	for i := range dim {
		names = append(names, fmt.Sprint("coordinate_", i))
	}
	return names
}

func appendSource(record []string, origin input.Origin) []string {
	if origin.X >= 0 {
		return append(record, notFormula(origin.File), strconv.Itoa(origin.X), strconv.Itoa(origin.Y))
	}
	return append(record, notFormula(origin.File), strconv.FormatInt(origin.Index, 10))
}

// notFormula keeps a spreadsheet from running a file's name as a formula. Such a name is a relative path,
// so with "./" before it, it still names the file.
func notFormula(path string) string {
	if path != "" && strings.ContainsAny(path[:1], "=+-@\t\r\n ") {
		return "./" + path
	}
	return path
}
