package integer

// Entry is a nonzero value in a row.
type Entry struct {
	Column int
	Value  Int
}

// Row holds entries in ascending order of column.
type Row []Entry

// Matrix is a sparse matrix.
type Matrix struct {
	Rows    []Row
	Columns int
}

func (m Matrix) transpose() Matrix {
	t := Matrix{Rows: make([]Row, m.Columns), Columns: len(m.Rows)}
	for i, row := range m.Rows {
		for _, e := range row {
			t.Rows[e.Column] = append(t.Rows[e.Column], Entry{i, e.Value})
		}
	}
	return t
}

// at returns the value in a column.
func (r Row) at(column int) Int {
	lo, hi := 0, len(r)
	for lo < hi {
		if mid := (lo + hi) / 2; r[mid].Column < column {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo < len(r) && r[lo].Column == column {
		return r[lo].Value
	}
	return Int{}
}

// appendSum appends a + q·b to dst, for q ≠ 0, and calls filled with each column of b that a lacks.
func appendSum(dst, a Row, q Int, b Row, filled func(column int)) Row {
	for _, e := range b {
		for len(a) > 0 && a[0].Column < e.Column {
			dst, a = append(dst, a[0]), a[1:]
		}
		var old Int
		if len(a) > 0 && a[0].Column == e.Column {
			old, a = a[0].Value, a[1:]
		} else {
			filled(e.Column)
		}
		if sum := old.addMul(q, e.Value); !sum.IsZero() {
			dst = append(dst, Entry{e.Column, sum})
		}
	}
	return append(dst, a...)
}

// shear is the elementary map x[target] += factor·x[source].
type shear struct {
	target, source int32
	factor         Int
}

// shears is a unimodular matrix S, as the elementary maps that it applies in turn.
type shears []shear

// apply replaces x by S·x.
func (s shears) apply(x []Int) {
	for _, op := range s {
		x[op.target] = x[op.target].addMul(op.factor, x[op.source])
	}
}

// undo replaces x by S⁻¹·x.
func (s shears) undo(x []Int) {
	for i := len(s) - 1; i >= 0; i-- {
		op := s[i]
		x[op.target] = x[op.target].addMul(op.factor.Neg(), x[op.source])
	}
}

// pullBack replaces the row vector x by x·S.
func (s shears) pullBack(x []Int) {
	for i := len(s) - 1; i >= 0; i-- {
		op := s[i]
		x[op.source] = x[op.source].addMul(op.factor, x[op.target])
	}
}
