package report

import (
	"errors"
	"fmt"
	"html/template"
	"math"

	"seifert/client"
	"seifert/client/report/internal/svg"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
)

// Decoder is [client.Client.Decode] with [client.DecodeOptions.CanonicalBase] set.
type Decoder func(model []byte, in client.Input) (*pb.Tensor, error)

const (
	drawnColumns = 12
	// mostDecoded bounds the values that are decoded for one picture.
	mostDecoded = 1 << 24
)

// basePath is a way through the base along which samples are decoded.
type basePath struct {
	// at returns the canonical base point at a share of the way, and label names it.
	at    func(share float64) []float64
	label func(share float64) string
	// title is that of the axis, and reading tells what the ends have to do with each other.
	title, reading string
	// alongFiber is set for a base of one point. The steps then go around the fiber, and there is one arc.
	alongFiber bool
}

// basePath returns nil for a cover that has no base.
func (f *fit) basePath(rows []keptRow) *basePath {
	var sin, cos float64
	cut := false
	for _, k := range rows {
		if k.nearCut {
			s, c := math.Sincos(tau * k.base.X)
			sin, cos, cut = sin+s, cos+c, true
		}
	}
	path := &basePath{label: func(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }}
	if cut {
		path.reading = "The samples jump where the path crosses a cut."
	}
	switch s := f.space; {
	case isCircle(f.summary):
		path.title, path.label, path.alongFiber = "angle", degrees, true
		path.at = func(float64) []float64 { return []float64{0} }
	case s.period > 0:
		start := 0.0
		if cut { // the sheet is whole if its ends are at the cut, which lies halfway between two sets
			start, path.reading = f.nearestMidpoint(math.Atan2(sin, cos)/tau), "The sheet starts and ends at the cut, where its right side joins its left upside down."
		}
		path.title = "base point"
		path.at = func(share float64) []float64 { return []float64{wrap(start+share) * tau * s.period / 360} }
		path.label = func(share float64) string { return degrees(wrap(start+share) * s.period / 360) }
	case s.loops != nil && s.columns == 2:
		path.title, path.label = "first angle of the base point, with the second at 180°", degrees
		path.at = func(share float64) []float64 { v := s.loops[0](share); return []float64{tau * v.X, tau * v.Y} }
	case s.loops != nil && s.columns == 3:
		path.title = "around the base, from the −x axis over the z axis"
		path.at = func(share float64) []float64 { v := s.loops[0](share); return []float64{v.X, v.Y, v.Z} }
	case f.centres != nil:
		stops := f.goAcross(len(f.sets)).stops
		path.title = fmt.Sprintf("across the base, from the centre of set %d to that of set %d", stops[0].set, stops[len(stops)-1].set)
		path.at = func(share float64) []float64 {
			whole, part := math.Modf(share * float64(len(stops)-1))
			from, to := f.centres[stops[int(whole)].set], f.centres[stops[min(int(whole)+1, len(stops)-1)].set]
			return mapped(spread(len(from), len(from)), func(c int) float64 { return from[c] + part*(to[c]-from[c]) })
		}
	default:
		return nil
	}
	return path
}

// nearestMidpoint returns the middle, in turns, of the overlap that lies nearest to a point of a circle.
func (f *fit) nearestMidpoint(turns float64) float64 {
	nearest, distance := turns, math.Inf(1)
	for _, e := range f.edges {
		a, b := f.sets[e.j].centre.X, f.sets[e.k].centre.X
		if middle := a + signed(b-a)/2; math.Abs(signed(middle-turns)) < distance {
			nearest, distance = middle, math.Abs(signed(middle-turns))
		}
	}
	return nearest
}

// grid is samples decoded at the middles of equal steps along a path and equal arcs of the fiber. Those of
// a step are together, from the angle 0 up.
type grid struct {
	steps, arcs int
	shape       []int
	values      []float64
}

func middle(i, n int) float64 { return (float64(i) + 0.5) / float64(n) }

func (f *fit) decodeGrid(decode Decoder, path *basePath, steps, arcs int) (grid, error) {
	if path.alongFiber {
		arcs = 1
	}
	var base, angles []float64
	for i := range steps * arcs {
		base, angles = append(base, path.at(middle(i/arcs, steps))...), append(angles, tau*middle(i%arcs, arcs))
		if path.alongFiber {
			angles[i] = tau * middle(i, steps)
		}
	}
	tensor, err := decode(f.model, client.Input{Samples: client.Slice(angles), Base: client.Slice(base, len(base)/len(angles))})
	if err != nil {
		return grid{}, err
	}
	g := grid{steps: steps, arcs: arcs}
	if g.values, err = client.Values[float64](tensor); err != nil {
		return g, err
	}
	if len(tensor.GetShape()) > 0 {
		g.shape = mapped(tensor.GetShape()[1:], func(n int64) int { return int(n) })
	}
	if width := raw.Width(g.shape); len(g.values) != len(angles)*width || int64(width) != f.summary.GetDimension() {
		return g, errors.New("the samples do not match their shape")
	}
	return g, nil
}

func (f *fit) decodedFigures(decode Decoder, rows []keptRow) []figure {
	path, width := f.basePath(rows), f.summary.GetDimension()
	if path == nil || 6*4*width > mostDecoded {
		return nil
	}
	steps, arcs := 12, 8
	if 12*8*width > mostDecoded {
		steps, arcs = 6, 4
	}
	fig := figure{Title: "The typical sample at each base point and fiber angle", Wide: true, Reading: path.reading}
	if path.alongFiber {
		fig.Title = "The typical sample at each angle"
	}
	g, err := f.decodeGrid(decode, path, steps, arcs)
	if err == nil {
		pictured := &pb.Summary{Rows: int64(g.steps * g.arcs), Settings: f.summary.GetSettings()}
		if s := subjectOf(client.Slice(g.values, g.shape...), pictured); s != nil {
			fig.Caption = sentences("These are decoded from the model, and so have no noise.", s.legend)
			fig.Pictures, err = s.drawGrid(g, path, fig.Title)
		} else {
			fig.Title = "How the columns vary over the base and the fiber"
			fig.Caption = "Each square shows one column of the typical sample, from its lowest value (dark) to its highest (light). " +
				"Stripes that run up follow the base alone, and stripes that run across follow the fiber alone. Across: " + path.title + "."
			if path.alongFiber {
				fig.Title, fig.Caption = "How the columns vary around the circle", "Each curve is one column of the typical sample."
			}
			fig.Tiles, err = f.columnTiles(decode, path, g)
			if width > drawnColumns {
				fig.Reading = sentences(fmt.Sprintf("The %d of the %s that vary most.", drawnColumns, count(width, "column")), fig.Reading)
			}
		}
	}
	if err != nil {
		return []figure{{Title: fig.Title, Reading: "The samples could not be decoded: " + clipped(err.Error())}}
	}
	return []figure{fig}
}

func (s *subject) drawGrid(g grid, path *basePath, title string) ([]template.HTML, error) {
	side := (sheetWidth - sheetLeft) / float64(g.steps)
	bottom, buffer := side*float64(g.arcs), make([]byte, s.rows.RowBytes())
	p := svg.New(sheetWidth, bottom+40, title)
	for step := range g.steps {
		left, column := sheetLeft+side*float64(step), make([][]float64, g.arcs)
		for arc := range g.arcs {
			pixels, err := s.read(int64(step*g.arcs+arc), buffer)
			if err != nil {
				return nil, err
			} else if finite(pixels[0]) {
				column[g.arcs-1-arc] = pixels
			}
		}
		if !s.flow {
			p.Rect("mount", svg.Pt(left, 0), svg.Pt(left+side+0.5, bottom))
		}
		if err := s.drawColumn(p, column, svg.Pt(left, 0), side); err != nil {
			return nil, err
		}
		p.Text("tick", svg.Pt(left+side/2, bottom+10), path.label(middle(step, g.steps)))
	}
	if !path.alongFiber {
		for arc := range g.arcs {
			p.Text("tick end", svg.Pt(sheetLeft-4, bottom*(1-middle(arc, g.arcs))), degrees(middle(arc, g.arcs)))
		}
		p.Upright("title", svg.Pt(9, bottom/2), "fiber angle")
	}
	p.Text("title", svg.Pt((sheetLeft+sheetWidth)/2, bottom+30), path.title)
	return []template.HTML{p.HTML()}, nil
}
