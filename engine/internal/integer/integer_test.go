package integer

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

func sparse(dense [][]Int, columns int) Matrix {
	m := Matrix{Rows: make([]Row, len(dense)), Columns: columns}
	for i, row := range dense {
		for j, v := range row {
			if !v.IsZero() {
				m.Rows[i] = append(m.Rows[i], Entry{j, v})
			}
		}
	}
	return m
}

func zeros(rows, columns int) [][]Int {
	m := make([][]Int, rows)
	for i := range m {
		m[i] = make([]Int, columns)
	}
	return m
}

func dot(a, b []Int) (sum Int) {
	for i := range a {
		sum = sum.addMul(a[i], b[i])
	}
	return sum
}

func TestArithmeticMatchesBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		near := rapid.OneOf(rapid.Int64(), rapid.Int64Range(1<<31-2, 1<<31+2), rapid.Int64Range(-1<<31-2, -1<<31+2))
		a, q, b := near.Draw(t, "a"), near.Draw(t, "q"), near.Draw(t, "b")
		want := new(big.Int).Mul(big.NewInt(q), big.NewInt(b))
		want.Add(want, big.NewInt(a))
		got := New(a).addMul(New(q), New(b))
		_, fits := got.Int64()
		if got.String() != want.String() || fits != want.IsInt64() || got.IsOdd() != (want.Bit(0) == 1) ||
			got.IsNegative() != (want.Sign() < 0) || got.BitLen() != want.BitLen() {
			t.Fatalf("%d + %d·%d = %v, want %v", a, q, b, got, want)
		}
		if b != 0 {
			quotient, rest := got.divide(New(b))
			if rest.addMul(quotient, New(b)).String() != want.String() || rest.BitLen() >= New(b).BitLen() {
				t.Fatalf("%v / %d = %v, rest %v", got, b, quotient, rest)
			}
		}
	})
}

// hidden is a chain complex in normal form, disguised by unimodular changes of all three bases.
type hidden struct {
	a, b [][]Int
	// x is in ker b. Before the disguise it was the given coordinates.
	x []Int
}

const side = 9

// disguise builds a complex whose homology is the sum of Z/order, and where B has rank 2.
func disguise(random *rand.Rand, orders, coordinates []int64, steps int) hidden {
	h := hidden{a: zeros(side, side), b: zeros(side, side), x: make([]Int, side)}
	for i, order := range orders {
		h.a[i][i], h.x[i] = New(order), New(coordinates[i])
	}
	for i := len(orders); i < side-2; i++ {
		h.a[i][i] = New(1)
	}
	h.b[0][side-2], h.b[1][side-1] = New(6), New(1)
	for range steps {
		i, j, q := random.IntN(side), random.IntN(side), New(random.Int64N(7)-3)
		if i == j {
			continue
		}
		kind := random.IntN(3)
		for k := range side {
			switch kind {
			case 0:
				h.a[k][i] = h.a[k][i].addMul(q, h.a[k][j])
			case 1:
				h.b[i][k] = h.b[i][k].addMul(q, h.b[j][k])
			case 2:
				h.a[i][k] = h.a[i][k].addMul(q, h.a[j][k])
				h.b[k][j] = h.b[k][j].addMul(q.Neg(), h.b[k][i])
			}
		}
		if kind == 2 {
			h.x[i] = h.x[i].addMul(q, h.x[j])
		}
	}
	return h
}

func TestHomologyOfDisguisedNormalForms(t *testing.T) {
	for _, c := range []struct {
		orders, coordinates []int64
		factors             string
		// order is that of the element's torsion part, if it has no other.
		order int64
	}{
		{[]int64{2, 3}, []int64{1, 1}, "[6]", 6},
		{[]int64{4, 6, 10}, []int64{2, 2, 0}, "[2 2 60]", 6},
		{[]int64{4, 6, 9}, []int64{4, -6, 18}, "[6 36]", 1},
		{[]int64{2, 2, 3, 3}, []int64{0, 1, 0, 0}, "[6 6]", 2},
		{[]int64{1<<40 + 1, 1 << 40}, []int64{0, 1 << 39}, "[1208925819615728686333952]", 2},
		{[]int64{12, 0}, []int64{5, 7}, "[12 0]", 0},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		for steps := range 150 {
			h := disguise(random, c.orders, c.coordinates, 2*steps)
			x := make([]int64, side)
			for i, v := range h.x {
				x[i], _ = v.Int64()
			}
			group, err := NewHomology(t.Context(), sparse(h.a, side), sparse(h.b, side))
			if err != nil {
				t.Fatal(err)
			}
			orders, coordinates, err := group.Decompose(t.Context(), x)
			if diff := cmp.Diff(c.factors, fmt.Sprint(orders)); err != nil || diff != "" {
				t.Fatalf("%v after %d steps: %v %s", c.orders, steps, err, diff)
			}
			if got := group.B.RankMod2(); got != 1 {
				t.Fatalf("B has rank %d mod 2, want 1", got)
			}
			if c.order == 0 {
				last, cycle := coordinates[len(coordinates)-1], group.Functional(0)
				if (last != New(7) && last != New(-7)) || dot(cycle, h.x) != last {
					t.Fatalf("free coordinate %v and pairing %v, want ±7", last, dot(cycle, h.x))
				}
			} else if got := elementOrder(orders, coordinates); got != c.order {
				t.Fatalf("%v in %v has order %d, want %d", coordinates, orders, got, c.order)
			}
			solution, solved := group.A.Solve(x)
			if solved != (c.order == 1) {
				t.Fatalf("%v: solved is %v", c.orders, solved)
			}
			for i := 0; solved && i < side; i++ {
				if dot(h.a[i], solution).String() != h.x[i].String() {
					t.Fatalf("%v: the solution misses row %d", c.orders, i)
				}
			}
		}
	}
}

func elementOrder(orders, coordinates []Int) int64 {
	for n := int64(1); n < 100; n++ {
		killed := true
		for i, order := range orders {
			_, rest := Int{}.addMul(New(n), coordinates[i]).divide(order)
			killed = killed && rest.IsZero()
		}
		if killed {
			return n
		}
	}
	return 0
}

// Every pivot here is a unit, and the last entry is still 2^200 − 1.
func TestUnitPivotsDoNotOverflow(t *testing.T) {
	const n = 200
	a := zeros(n, n)
	for i := range n {
		a[i][i], a[i][(i+1)%n] = New(1), New(-2)
	}
	d, err := Diagonalize(t.Context(), sparse(a, n))
	if err != nil {
		t.Fatal(err)
	}
	want := new(big.Int).Lsh(big.NewInt(1), n)
	if got := d.Torsion(); len(got) != 1 || got[0].big().CmpAbs(want.Sub(want, big.NewInt(1))) != 0 {
		t.Errorf("torsion %v, want ±%v", got, want)
	}
}

func TestDiagonalizeStopsWhenCancelled(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	a := zeros(300, 300)
	for _, row := range a {
		for j := range row {
			row[j] = New(random.Int64N(9))
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Diagonalize(ctx, sparse(a, 300)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
