package inspect

import "math"

const (
	bins = 64
	// maxDepth bounds the density in a valley, as a share of that on its thinner side.
	maxDepth = 1.0 / 7
	// leak is the number of rows that noise carries into a gap from its two ends, in units of the rows in one
	// standard deviation beside it: twice the mean of the positive part of a standard Gaussian.
	leak = 0.8
	// outlierDepth is the density that outliers may give a gap.
	outlierDepth = 0.03
	// A gap may move with the base point by up to shearSteps of shearStep, in turns in the radius of a set. The
	// nearest of those rates misplaces a row by about 10° at the rim.
	shearSteps = 6
	shearStep  = 0.06
)

// Valley is an arc of a fiber that holds no more rows than noise would carry into a gap.
type Valley struct {
	// Width is the length of the arc, in turns, less the part that its rows would fill at the density beside it.
	Width float64
	// Evidence is the log likelihood ratio between its density and that of the arcs on both sides.
	Evidence float64
}

// Valley returns the clearest valley of at least a given width, or zero if there is none.
func (f Fiber) Valley(minWidth float64) (best Valley) {
	places := make([][3]float32, len(f.all.Turns))
	for i, turns := range f.all.Turns {
		places[i][0] = float32(turns) + 4 // stays positive when it is sheared
		copy(places[i][1:], f.all.Local.Row(i))
	}
	blur := -1.0
	for _, shear := range shears(f.all.Local.Cols, shearStep, shearSteps) {
		// before[b] counts the rows in the bins before b, for two turns.
		var before [2*bins + 1]int32
		for i := range places {
			p := &places[i]
			before[1+int((p[0]+shear[0]*p[1]+shear[1]*p[2])*bins)&(bins-1)]++
		}
		copy(before[bins+1:], before[1:])
		for b := range 2 * bins {
			before[b+1] += before[b]
		}
		for _, length := range [...]int{4, 5, 6, 8, 11, 15} {
			for start := range bins {
				left, right := before[start+length]-before[start], before[start+3*length]-before[start+2*length]
				inside, side := before[start+2*length]-before[start+length], min(left, right)
				if float32(inside) >= maxDepth*float32(side) {
					continue
				}
				arc, depth := float64(length)/bins, float64(inside)/float64(side)
				v := Valley{arc * (1 - depth), evidence(float64(inside), float64(left+right))}
				if v.Width < minWidth || v.Evidence <= best.Evidence {
					continue
				}
				if blur < 0 {
					blur = f.blur()
				}
				if depth <= outlierDepth+leak*blur/arc {
					best = v
				}
			}
		}
	}
	return best
}

// evidence compares the rows in an arc with those in two more arcs of the same length.
func evidence(inside, beside float64) float64 {
	all := inside + beside
	ratio := beside * math.Log(1.5*beside/all)
	if inside > 0 {
		ratio += inside * math.Log(3*inside/all)
	}
	return ratio
}

// shears lists the rates, along each of the first two local coordinates, at which a gap or a tear might move.
func shears(dimension int, step float32, steps int) (list [][2]float32) {
	if dimension != 1 && dimension != 2 {
		return [][2]float32{{}}
	}
	for a := -steps; a <= steps; a++ {
		for b := -steps; b <= steps; b++ {
			if a*a+b*b <= steps*steps && (b == 0 || dimension == 2) {
				list = append(list, [2]float32{float32(a) * step, float32(b) * step})
			}
		}
	}
	return list
}
