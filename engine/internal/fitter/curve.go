package fitter

import (
	"math"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/param"
	"seifert/internal/kernel"
)

const (
	// grid is the number of angles at which a curve is tried.
	grid = 64
	// maxHarmonics leaves the grid six points to a period.
	maxHarmonics = 10
)

// gridWaves holds cos kθ and sin kθ for each harmonic k at each angle of the grid.
var gridWaves = func() kernel.Matrix {
	m := kernel.NewMatrix(grid, 2*maxHarmonics)
	for g := range grid {
		waves(m.Row(g), float32(g)/grid)
	}
	return m
}()

// waves writes cos θ, sin θ, cos 2θ, sin 2θ and so on.
func waves(dst []float32, turns float32) {
	sin, cos := sincos(turns)
	c, s := float32(1), float32(0)
	for k := 0; k < len(dst); k += 2 {
		c, s = c*cos-s*sin, s*cos+c*sin
		dst[k], dst[k+1] = c, s
	}
}

// curve is a closed curve about the origin that moves with the base point u:
//
//	S(u, θ) = Σ_p Σ_w φ_p(u) wave_w(θ) coefficients[w·modes + p],  φ = (1, u₁, u₂, …).
type curve struct {
	modes int
	// coefficients has no gaps between its rows.
	coefficients kernel.Matrix
}

func (c curve) waves() int { return c.coefficients.Rows / c.modes }

func (c curve) coefficient(wave, p int) []float32 { return c.coefficients.Row(wave*c.modes + p) }

// mode returns the coefficients that φ_p multiplies, one row per wave.
func (c curve) mode(p int) kernel.Matrix {
	m := c.coefficients
	return kernel.Matrix{Rows: c.waves(), Cols: m.Cols, Stride: c.modes * m.Stride, Data: m.Data[p*m.Stride:]}
}

// trace returns the part of the curve that φ_p multiplies, at each angle of the grid.
func (c curve) trace(p int) kernel.Matrix {
	return linear.Product(linear.Columns(gridWaves, 0, c.waves()), c.mode(p))
}

// squaredRadius is the mean of |S(0, θ)|².
func (c curve) squaredRadius() float64 {
	var sum float64
	for _, norm := range linear.SquaredNorms(c.mode(0)) {
		sum += norm / 2
	}
	return sum
}

// squaredSpeed is the mean of |∂S/∂θ|² at u = 0.
func (c curve) squaredSpeed() float64 {
	var sum float64
	for w, norm := range linear.SquaredNorms(c.mode(0)) {
		k := float64(w/2 + 1)
		sum += k * k * norm / 2
	}
	return sum
}

// gauge returns the change of angle that makes θ proportional to arc length at the set's centre, and
// constant across the base in the sense of parallel transport. Neighbouring sets that both use it
// differ by nearly one element of O(2).
func (c curve) gauge() func(turns float32, u []float32) float32 {
	var length [grid + 1]float64
	points := c.trace(0)
	for g := range grid {
		length[g+1] = length[g] + math.Sqrt(float64(kernel.SquaredDistance(points.Row(g), points.Row((g+1)%grid)))) + 1e-20
	}
	// The shear along u_p is the mean of ⟨∂S/∂u_p, ∂S/∂θ⟩ over that of |∂S/∂θ|².
	shear, speed, centre := make([]float64, c.modes), 2*c.squaredSpeed()+1e-30, c.mode(0)
	for w := 0; w < c.waves(); w += 2 {
		k, cos, sin := float64(w/2+1), centre.Row(w), centre.Row(w+1)
		for p := 1; p < c.modes; p++ {
			shear[p] += k * float64(kernel.Dot(c.coefficient(w, p), sin)-kernel.Dot(c.coefficient(w+1, p), cos))
		}
	}
	return func(turns float32, u []float32) float32 {
		g, fraction := math.Modf(float64(turns) * grid)
		at := int(g)
		t := (length[at] + fraction*(length[at+1]-length[at])) / length[grid]
		for p := 1; p < c.modes; p++ {
			t += shear[p] / speed * float64(u[p-1]) / (2 * math.Pi)
		}
		return wrap(t)
	}
}

// curveHead finds the nearest point of a curve to a row x, from the products of x with the curve's
// coefficients. Both terms of |S|² − 2x·S are linear: in the products φ_p φ_q, and in those outputs.
type curveHead struct {
	modes int
	// table has one row per angle of the grid: −2·waves, then the inner products of the modes.
	table  kernel.Matrix
	packed *kernel.Packed
}

func (c curve) head() curveHead {
	table := c.tabulate(new(kernel.Matrix), new(kernel.Matrix))
	return curveHead{c.modes, table, kernel.Pack(table)}
}

// tabulate computes the table of the curve's head, in the given memory.
func (c curve) tabulate(memory, scratch *kernel.Matrix) kernel.Matrix {
	count, width := c.waves(), c.coefficients.Cols
	// The modes of a wave are neighbouring rows, so one product gives the traces of them all.
	modes := kernel.Matrix{Rows: count, Cols: c.modes * width, Stride: c.modes * width, Data: c.coefficients.Data}
	table, traces := linear.Resize(memory, grid, count+c.modes*(c.modes+1)/2), linear.Resize(scratch, grid, modes.Cols)
	kernel.Mul(traces, linear.Columns(gridWaves, 0, count), modes)
	for g := range grid {
		row, point := table.Row(g), traces.Row(g)
		for w, v := range gridWaves.Row(g)[:count] {
			row[w] = -2 * v
		}
		next := count
		for p := range c.modes {
			for q := range p + 1 {
				if row[next] = kernel.Dot(point[p*width:][:width], point[q*width:][:width]); p != q {
					row[next] *= 2
				}
				next++
			}
		}
	}
	return table
}

func (h curveHead) store(s param.Store) {
	s.PutInts("modes", h.modes)
	s.PutMatrix("table", h.table)
}

func loadCurve(s param.Store, outputs, localColumns int) head {
	if !s.Has("table") {
		return nil
	}
	h := curveHead{modes: s.Int("modes", 1, min(maxModes, 1+localColumns))}
	h.table = s.Matrix("table", outputs/h.modes+h.modes*(h.modes+1)/2)
	s.Check(outputs%h.modes == 0 && h.table.Rows == grid, "table", "has the wrong size")
	h.packed = kernel.Pack(h.table)
	return h
}

// profiles returns each row's squared distance to each grid point of the curve, up to a constant.
func (h curveHead) profiles(outputs, local kernel.Matrix, w *Workspace) kernel.Matrix {
	factors := linear.Resize(&w.first, outputs.Rows, h.table.Cols)
	count := outputs.Cols / h.modes
	phi := [maxModes]float32{1}
	for i := range outputs.Rows {
		copy(phi[1:h.modes], local.Row(i))
		row, products := factors.Row(i), outputs.Row(i)
		for k := range count {
			var sum float32
			for p, v := range products[k*h.modes:][:h.modes] {
				sum += phi[p] * v
			}
			row[k] = sum
		}
		next := count
		for p := range h.modes {
			for q := range p + 1 {
				row[next] = phi[p] * phi[q]
				next++
			}
		}
	}
	profiles := linear.Resize(&w.second, outputs.Rows, grid)
	h.packed.Apply(profiles, factors)
	return profiles
}

func (h curveHead) turns(dst []float32, outputs, local kernel.Matrix, w *Workspace) {
	profiles := h.profiles(outputs, local, w)
	for i := range dst {
		dst[i] = lowestNear(profiles.Row(i), kernel.ArgMin(profiles.Row(i)))
	}
}

// lowestNear refines the grid point g, at which a profile is least, by a parabola.
func lowestNear(profile []float32, g int) float32 {
	before, at, after := profile[(g+grid-1)%grid], profile[g], profile[(g+1)%grid]
	position := float64(g)
	if bend := before - 2*at + after; bend > 0 {
		position += float64((before - after) / (2 * bend))
	}
	return wrap(position / grid)
}
