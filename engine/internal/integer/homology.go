package integer

import (
	"context"
	"math/big"
	"slices"
)

// Homology is the group ker B / im A of matrices with B·A = 0.
type Homology struct {
	// A is the factorization of A. B is that of B on the free part of A's cokernel, and has B's rank
	// over any field.
	A, B *Diagonal
	// free lists the coordinates that neither A nor B has a pivot in.
	free []int
}

// NewHomology computes ker b / im a. It consumes both matrices.
func NewHomology(ctx context.Context, a, b Matrix) (*Homology, error) {
	h := new(Homology)
	var err error
	if h.A, err = Diagonalize(ctx, a); err != nil {
		return nil, err
	}
	bound := make([]bool, len(a.Rows))
	for _, p := range h.A.pivots {
		bound[p.row] = true
	}
	if b, err = h.A.descend(ctx, b, bound); err != nil {
		return nil, err
	}
	if h.B, err = Diagonalize(ctx, b); err != nil {
		return nil, err
	}
	for _, p := range h.B.pivots {
		bound[p.column] = true
	}
	for i, taken := range bound {
		if !taken {
			h.free = append(h.free, i)
		}
	}
	return h, nil
}

// descend returns b·U⁻¹. Because b·A = 0, it is zero in the columns where A has pivot rows; the plain
// shears change only those columns, and are skipped.
func (d *Diagonal) descend(ctx context.Context, b Matrix, isPivot []bool) (Matrix, error) {
	if rest := d.u[d.plain:]; len(rest) > 0 && len(b.Rows) > 0 {
		t, m := b.transpose(), newMeter(len(b.Rows))
		for _, op := range rest {
			if err := m.check(ctx); err != nil {
				return Matrix{}, err
			}
			if m.steps++; len(t.Rows[op.target]) > 0 {
				old := t.Rows[op.source]
				sum := appendSum(nil, old, op.factor.Neg(), t.Rows[op.target], func(int) { m.words += entryWords })
				m.words += m.countLarge(sum) - largeWords(old)
				m.steps, t.Rows[op.source] = m.steps+len(sum)+len(t.Rows[op.target]), sum
			}
		}
		b = t.transpose()
	}
	for i, row := range b.Rows {
		b.Rows[i] = slices.DeleteFunc(row, func(e Entry) bool { return isPivot[e.Column] })
	}
	return b, nil
}

// Rank returns the number of copies of Z in the group.
func (h *Homology) Rank() int { return len(h.free) }

// Decompose writes the group as a sum of cyclic groups and returns their orders, with the coordinates
// of a vector x of ker B. The finite orders come first and each divides the next; 0 stands for Z.
func (h *Homology) Decompose(ctx context.Context, x []int64) (orders, coordinates []Int, err error) {
	y := h.A.image(x)
	var torsion []cyclic
	for _, p := range h.A.pivots {
		if !p.value.isUnit() {
			torsion = append(torsion, cyclic{new(big.Int).Abs(p.value.big()), y[p.row].big()})
		}
	}
	if err := makeDivisible(ctx, torsion); err != nil {
		return nil, nil, err
	}
	for _, c := range torsion {
		if order := fromBig(c.order); !order.isUnit() {
			orders = append(orders, order)
			coordinates = append(coordinates, fromBig(new(big.Int).Mod(c.element, c.order)))
		}
	}
	h.B.w.apply(y)
	for _, i := range h.free {
		orders, coordinates = append(orders, Int{}), append(coordinates, y[i])
	}
	return orders, coordinates, nil
}

// Functional returns the row vector that gives a vector's coordinate in the i-th copy of Z. It
// vanishes on the image of A.
func (h *Homology) Functional(i int) []Int {
	x := make([]Int, h.A.rows)
	x[h.free[i]] = New(1)
	h.B.w.pullBack(x)
	h.A.u.pullBack(x)
	return x
}

// cyclic is an element of Z/order.
type cyclic struct{ order, element *big.Int }

// makeDivisible changes the basis of a sum of finite cyclic groups until each order divides the next,
// by the isomorphism from Z/a ⊕ Z/b to Z/gcd ⊕ Z/lcm.
func makeDivisible(ctx context.Context, sum []cyclic) error {
	slices.SortStableFunc(sum, func(a, b cyclic) int { return a.order.Cmp(b.order) })
	mul := func(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }
	var rest big.Int
	for i := range sum {
		if err := ctx.Err(); err != nil {
			return err
		}
		if i > 0 && sum[i].order.Cmp(sum[i-1].order) == 0 {
			continue // its predecessor already divides all that follow
		}
		for j := i + 1; j < len(sum); j++ {
			a, b := sum[i], sum[j]
			if rest.Rem(b.order, a.order).Sign() == 0 {
				continue
			}
			var s, t big.Int
			gcd := new(big.Int).GCD(&s, &t, a.order, b.order)
			aPart, bPart := new(big.Int).Quo(a.order, gcd), new(big.Int).Quo(b.order, gcd)
			lcm := mul(aPart, b.order)
			x := new(big.Int).Add(mul(&s, a.element), mul(&t, b.element))
			y := new(big.Int).Sub(mul(aPart, b.element), mul(bPart, a.element))
			sum[i], sum[j] = cyclic{gcd, x.Mod(x, gcd)}, cyclic{lcm, y.Mod(y, lcm)}
		}
	}
	return nil
}
