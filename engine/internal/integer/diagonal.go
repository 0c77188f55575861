package integer

import (
	"context"
)

// Diagonal is a factorization U·A = D·W of a matrix A, in which U and W are unimodular and D has at
// most one entry in each row and column. It is a Smith form, short of making each entry divide the next.
type Diagonal struct {
	rows, columns int
	pivots        []pivot
	u, w          shears
	// The first plain shears of u have a source row that ends as a pivot and never changes again.
	plain int
}

type pivot struct {
	row, column int
	value       Int
}

// Diagonalize factorizes a, which it consumes. It always pivots on an entry with the fewest bits, in a
// short row and column: unit pivots come first and keep the matrix sparse, and on what is left the
// same steps amount to Euclid's algorithm.
func Diagonalize(ctx context.Context, a Matrix) (*Diagonal, error) {
	e := newElimination(a)
	for {
		r, ok := e.queue.pop()
		if !ok {
			return e.form, nil
		}
		if err := e.step(ctx, r); err != nil {
			return nil, err
		}
	}
}

type elimination struct {
	form *Diagonal
	rows []Row
	// holders lists the rows with an entry in each column. It may also list rows that lost theirs.
	holders [][]int32
	queue   queue
	scratch Row
	euclid  bool
	meter
}

func newElimination(a Matrix) *elimination {
	e := &elimination{
		form:    &Diagonal{rows: len(a.Rows), columns: a.Columns},
		rows:    a.Rows,
		holders: make([][]int32, a.Columns),
		queue:   queue{priority: make([]int32, len(a.Rows))},
	}
	counts, total := make([]int, a.Columns), 0
	for _, row := range a.Rows {
		total += len(row)
		for _, entry := range row {
			counts[entry.Column]++
		}
	}
	e.meter = newMeter(total)
	store := make([]int32, total)
	for c, n := range counts {
		e.holders[c], store = store[:0:n], store[n:]
	}
	for r, row := range a.Rows {
		for _, entry := range row {
			e.holders[entry.Column] = append(e.holders[entry.Column], int32(r))
		}
		e.queue.update(r, row)
	}
	e.form.pivots = make([]pivot, 0, min(len(a.Rows), a.Columns))
	e.form.u = make(shears, 0, total/2)
	return e
}

// step either makes an entry of row r a pivot, or leaves some entry shorter than any there was.
func (e *elimination) step(ctx context.Context, r int) error {
	p := e.rows[r][0]
	for _, entry := range e.rows[r][1:] {
		longer := entry.Value.BitLen() - p.Value.BitLen()
		if longer < 0 || longer == 0 && len(e.holders[entry.Column]) < len(e.holders[p.Column]) {
			p = entry
		}
	}
	e.euclid = e.euclid || !p.Value.isUnit()
	cleared, err := e.reduceColumn(ctx, r, p)
	if err != nil {
		return err
	}
	if !e.euclid {
		e.form.plain = len(e.form.u)
	}
	if cleared && e.reduceRow(r, p) {
		e.form.pivots = append(e.form.pivots, pivot{r, p.Column, p.Value})
		e.rows[r] = nil
	}
	e.queue.update(r, e.rows[r])
	return nil
}

// reduceColumn reduces the other entries in p's column modulo p, and reports whether all became 0.
func (e *elimination) reduceColumn(ctx context.Context, r int, p Entry) (bool, error) {
	left := e.holders[p.Column][:0]
	for _, holder := range e.holders[p.Column] {
		i := int(holder)
		value := e.rows[i].at(p.Column)
		if i == r || value.IsZero() {
			continue
		}
		q, rest := value.divide(p.Value)
		if !q.IsZero() {
			e.addRow(i, q.Neg(), r)
		}
		if !rest.IsZero() {
			left = append(left, holder)
		}
		if err := e.check(ctx); err != nil {
			return false, err
		}
	}
	e.holders[p.Column] = append(left, int32(r))
	return len(left) == 0, nil
}

// addRow adds q times row r to row i.
func (e *elimination) addRow(i int, q Int, r int) {
	e.scratch = appendSum(e.scratch[:0], e.rows[i], q, e.rows[r], func(column int) {
		e.holders[column] = append(e.holders[column], int32(i))
		e.words += entryWords
	})
	e.words += e.countLarge(e.scratch) - largeWords(e.rows[i])
	e.words += entryWords + q.BitLen()/64
	e.steps += len(e.scratch) + len(e.rows[r]) + 1
	e.rows[i] = append(e.rows[i][:0], e.scratch...)
	e.form.u = append(e.form.u, shear{int32(i), int32(r), q})
	e.queue.update(i, e.rows[i])
}

// reduceRow reduces the other entries in row r modulo p, and reports whether all became 0. As p is
// alone in its column, these column operations change no other row.
func (e *elimination) reduceRow(r int, p Entry) bool {
	left := e.rows[r][:0]
	for _, entry := range e.rows[r] {
		if entry.Column != p.Column {
			var q Int
			if q, entry.Value = entry.Value.divide(p.Value); !q.IsZero() {
				e.form.w = append(e.form.w, shear{int32(p.Column), int32(entry.Column), q})
			}
		}
		if !entry.Value.IsZero() {
			left = append(left, entry)
		}
	}
	e.rows[r] = left
	return len(left) == 1
}

// queue orders the nonempty rows by the bit length of their shortest entry, then by their length. Equal rows
// leave in the order in which they came. The pivots then spread over a nerve as a ball does, with few places
// where they meet again and fill in. On a 4-manifold, taking the latest row first is tens of times more work.
type queue struct {
	buckets [][]int32
	// priority is each row's bucket, or 0 if it is not queued. Any other mention of the row is stale.
	priority []int32
	lowest   int
}

// lengths is the number of row lengths that the queue tells apart.
const lengths = 32

func (q *queue) update(r int, row Row) {
	p := 0
	if len(row) > 0 {
		shortest := row[0].Value.BitLen()
		for i := 1; i < len(row) && shortest > 1; i++ {
			shortest = min(shortest, row[i].Value.BitLen())
		}
		p = (shortest-1)*lengths + min(len(row), lengths)
	}
	if p > 0 && p != int(q.priority[r]) {
		for p >= len(q.buckets) {
			q.buckets = append(q.buckets, nil)
		}
		q.buckets[p] = append(q.buckets[p], int32(r))
		q.lowest = min(q.lowest, p)
	}
	q.priority[r] = int32(p)
}

func (q *queue) pop() (int, bool) {
	for q.lowest < len(q.buckets) {
		bucket := q.buckets[q.lowest]
		if len(bucket) == 0 {
			q.lowest++
			continue
		}
		r := bucket[0]
		q.buckets[q.lowest] = bucket[1:]
		if int(q.priority[r]) == q.lowest {
			q.priority[r] = 0
			return int(r), true
		}
	}
	return 0, false
}

// image returns U·b, the coordinates of b in which the image of A is diagonal.
func (d *Diagonal) image(b []int64) []Int {
	y := Vector(b)
	d.u.apply(y)
	return y
}

// Solve returns an integer x with A·x = b, if there is one.
func (d *Diagonal) Solve(b []int64) ([]Int, bool) {
	y, x := d.image(b), make([]Int, d.columns)
	for _, p := range d.pivots {
		x[p.column], y[p.row] = y[p.row].divide(p.value)
	}
	for _, rest := range y {
		if !rest.IsZero() {
			return nil, false
		}
	}
	d.w.undo(x)
	return x, true
}

// SolvableMod2 reports whether A·x = b has a solution over Z/2.
func (d *Diagonal) SolvableMod2(b []int64) bool {
	y := d.image(b)
	for _, p := range d.pivots {
		if p.value.IsOdd() {
			y[p.row] = Int{}
		}
	}
	for _, rest := range y {
		if rest.IsOdd() {
			return false
		}
	}
	return true
}

// RankMod2 returns the rank of A over Z/2.
func (d *Diagonal) RankMod2() (rank int) {
	for _, p := range d.pivots {
		if p.value.IsOdd() {
			rank++
		}
	}
	return rank
}

// Torsion returns the entries of D that are not units.
func (d *Diagonal) Torsion() (entries []Int) {
	for _, p := range d.pivots {
		if !p.value.isUnit() {
			entries = append(entries, p.value)
		}
	}
	return entries
}
