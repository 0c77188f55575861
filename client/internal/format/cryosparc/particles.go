package cryosparc

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/client/internal/ctf"
	"seifert/client/internal/format"
	"seifert/client/internal/format/star"
)

// Particles returns the table in RELION's terms. It is empty if the table lists no images.
func (t *Table) Particles(remarks *format.Remarks) (*star.Particles, error) {
	if t.paths == nil || !t.has("blob/idx") {
		return &star.Particles{}, nil
	}
	all := &star.Particles{Dimensions: 2, HasPoses: t.has("alignments3D/pose"), PoseColumns: "the vectors of alignments3D/pose"}
	alignment := "alignments3D"
	if !t.has("alignments3D/shift") {
		alignment = "alignments2D"
	}
	stacks, sizes, signs := map[string]int32{}, map[float64]bool{}, map[bool]bool{}
	for row := range t.rows {
		p, err := t.particle(row, alignment)
		if err != nil {
			return nil, format.Errorf(fmt.Sprintf("particle %d", row+1), "%v", err)
		}
		// A path that starts with ">" is relative to the project, as the others are.
		path, known := strings.TrimPrefix(t.paths[row], ">"), false
		if p.Stack, known = stacks[path]; !known {
			p.Stack = int32(len(all.Stacks))
			stacks[path], all.Stacks = p.Stack, append(all.Stacks, path)
		}
		if size := p.CTF.PixelSize; size > 0 && !sizes[size] {
			sizes[size], all.PixelSizes = true, append(all.PixelSizes, size)
		}
		signs[t.at("blob/sign", row, 0) > 0] = true
		all.HasShifts = all.HasShifts || p.ShiftX != 0 || p.ShiftY != 0
		all.HasCTF = all.HasCTF || p.CTF.DefocusU != 0 || p.CTF.DefocusV != 0
		all.List = append(all.List, p)
	}
	if all.HasShifts {
		remarks.Notef("images are centred by %s/shift", alignment)
	}
	if len(signs) > 1 {
		remarks.Warnf("blob/sign says that some images are light on dark and others dark on light, and they are not brought to one sign")
	}
	return all, nil
}

// particle reads all of a row but its stack.
func (t *Table) particle(row int, alignment string) (star.Particle, error) {
	one := func(name string) float64 { return t.at(name, row, 0) }
	index := one("blob/idx")
	if !(index >= 0 && index < math.MaxInt32) || t.paths[row] == "" {
		return star.Particle{}, fmt.Errorf("blob/idx %g of blob/path %.80q does not name an image", index, t.paths[row])
	}
	p := star.Particle{Image: int32(index) + 1, CTF: ctf.Parameters{
		DefocusU: one("ctf/df1_A"), DefocusV: one("ctf/df2_A"), Angle: one("ctf/df_angle_rad"), PhaseShift: one("ctf/phase_shift_rad"),
		Kilovolts: one("ctf/accel_kv"), SphericalAberration: one("ctf/cs_mm"), AmplitudeContrast: one("ctf/amp_contrast"), PixelSize: one("blob/psize_A"),
	}}
	if side := t.at("blob/shape", row, 1); side > 0 && side < math.MaxInt32 {
		p.Side = int(side)
	}
	// The shifts count the pixels of the images that were aligned, which may have been binned.
	scale := 1.0
	if aligned := one(alignment + "/psize_A"); aligned > 0 && p.CTF.PixelSize > 0 {
		scale = aligned / p.CTF.PixelSize
	}
	p.ShiftX, p.ShiftY = scale*t.at(alignment+"/shift", row, 0), scale*t.at(alignment+"/shift", row, 1)

	// The pose is a rotation vector, and that rotation takes the z axis to the viewing direction.
	pose, view := r3.Vec{X: one("alignments3D/pose"), Y: t.at("alignments3D/pose", row, 1), Z: t.at("alignments3D/pose", row, 2)}, r3.Vec{Z: 1}
	angle := r3.Norm(pose)
	if !finite(angle) || !finite(p.ShiftX) || !finite(p.ShiftY) {
		return p, fmt.Errorf("its pose or %s/shift is not finite", alignment)
	}
	if angle > 1e-12 {
		view = r3.Rotate(view, angle, pose)
	}
	p.Direction = [3]float64{view.X, view.Y, view.Z}
	return p, nil
}
