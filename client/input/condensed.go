package input

import (
	"fmt"
	"math"

	"seifert/client/internal/format"
	"seifert/internal/machine"
)

// expandCondensed returns the square matrix that a vector of distances stands for. Any other source
// stays as it is.
func (s *fileSet) expandCondensed(source *Source) (*Source, error) {
	f, width := s.inputs[0], int64(format.Width(source.shape))
	count := source.rows * width
	if min(source.rows, width) > 1 || count == 1 {
		return source, nil
	}
	points := int64(math.Sqrt(2*float64(count))) + 1
	switch size := count * int64(source.dtype.Size()); {
	case points*(points-1)/2 != count:
		return nil, &Error{File: f.name(), Err: fmt.Errorf("its %d distances are neither a square matrix nor a condensed one, which has n(n-1)/2 of them for n points", count)}
	case size > s.opts.Memory:
		return nil, &Error{File: f.name(), Err: fmt.Errorf("a condensed matrix is held in memory, and this needs %s, but the limit is %s: save the square matrix, or raise --memory",
			machine.Size(size), machine.Size(s.opts.Memory))}
	}
	rows := condensedRows{file: f.name(), points: points, number: source.dtype.number(), values: make([]byte, count*int64(source.dtype.Size()))}
	f.Notef("read as the condensed distances between %d points", points)
	return &Source{reader: rows, rows: points, shape: []int{int(points)}, dtype: source.dtype, set: s}, source.ReadRows(rows.values, 0, source.rows)
}

// condensedRows are the rows of a symmetric matrix with a zero diagonal, whose entries above the
// diagonal are stored row by row.
type condensedRows struct {
	file   string
	points int64
	number format.Number
	values []byte
}

func (c condensedRows) read(dst []byte, as DType, first int64) error {
	for at := range len(dst) / as.Size() {
		row, column := first+int64(at)/c.points, int64(at)%c.points
		distance := 0.0
		if i, j := min(row, column), max(row, column); i != j {
			distance = c.number.Value(c.values, int(i*c.points-i*(i+1)/2+j-i-1))
		}
		as.number().Put(dst, at, distance)
	}
	return nil
}

func (c condensedRows) origin(row int64) Origin {
	return Origin{File: c.file, Index: row, X: -1, Y: -1}
}
