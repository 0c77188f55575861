package report

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"seifert/client/report/internal/svg"
	pb "seifert/gen/go/seifert/v1"
)

// turning reports whether the samples were fitted as images whose fibers are their turns in the plane.
func turning(s *pb.Summary) bool { return s.GetSettings().GetAction() == "rotation" }

// average returns a set's aligned average as a PNG file, or nil if it has none. Zero is mid-grey, and the
// corners, which the average leaves out, are clear.
func (d *decoder) average(t *pb.Tensor) []byte {
	pixels := values[float32](d, "average", t, 1)
	side := int(math.Sqrt(float64(len(pixels))))
	if len(pixels) == 0 || !d.require(side*side == len(pixels), "average: %d values are not a square", len(pixels)) {
		return nil
	}
	reach := max(-slices.Min(pixels), slices.Max(pixels), 1e-30)
	picture := image.NewNRGBA(image.Rect(0, 0, side, side))
	for i, v := range pixels {
		if math.Hypot(float64(i%side-side/2), float64(i/side-side/2)) < float64((side-1)/2)+0.5 {
			grey := uint8(127.5 + 127*v/reach)
			copy(picture.Pix[4*i:], []uint8{grey, grey, grey, 255})
		}
	}
	var file bytes.Buffer
	err := pngEncoder.Encode(&file, picture)
	d.require(err == nil, "average: %w", err)
	return file.Bytes()
}

// averageFigures shows each set's average at its place on the base, and then alone.
func (f *fit) averageFigures() []figure {
	blamed := f.blamed(imageQuestion)
	drawn := slices.DeleteFunc(spread(len(f.sets), drawnCharts), func(i int) bool { return f.sets[i].average == nil })
	if len(drawn) == 0 {
		return nil
	}
	// The averages leave a little room between them if the sets are spread evenly over the windows.
	const shrink = 0.9
	half := min(0.7*mapRadius*math.Sqrt(float64(len(f.space.windows))/float64(len(drawn))), 40)
	if f.space.period > 0 {
		half = min(2.4*mapRadius/float64(len(drawn)), 40)
	}
	onMap := figure{
		Title: "Averages over the base",
		Caption: sentences(f.space.legend, "Each picture is the denoised average of the aligned images at the centre of one set. Its own turn is "+
			"arbitrary. Good: the pictures change gradually, and those of opposite viewing directions are mirror images; bad: all alike, or shapeless."),
	}
	for _, w := range f.space.windows {
		p := svg.New(windowSide, windowSide, onMap.Title)
		w.decorate(p)
		for _, i := range drawn {
			for _, at := range w.points(f.sets[i].centre) {
				if len(f.space.windows) > 1 && math.Hypot(at.X-windowCentre.X, at.Y-windowCentre.Y) > mapRadius {
					continue // it is shown in the other hemisphere
				}
				// The map is drawn a little smaller, so that the pictures on its rim stay inside it.
				x, y := windowCentre.X+shrink*(at.X-windowCentre.X), windowCentre.Y+shrink*(at.Y-windowCentre.Y)
				p.Image(f.sets[i].average, svg.Pt(x-half, y-half), svg.Pt(x+half, y+half))
			}
		}
		onMap.Pictures = append(onMap.Pictures, p.HTML())
	}

	slices.SortStableFunc(drawn, func(i, j int) int {
		return cmp.Or(len(blamed[j])-len(blamed[i]), len(f.sets[i].rows)-len(f.sets[j].rows))
	})
	tiles := mapped(drawn, func(i int) tile { return f.averageTile(i, blamed[i]) })
	alone := figure{Title: "Averages, least certain first", Caption: "Sets that fail a check come first, and then those with the fewest images.", Tiles: first(tiles, openCharts)}
	alone.More = tiles[len(alone.Tiles):]
	alone.MoreTitle = "The other " + count(len(alone.More), "set")
	return []figure{onMap, alone}
}

func (f *fit) averageTile(set int, failed []string) tile {
	p := svg.New(tileSide, tileSide, "The average of the aligned images")
	p.Image(f.sets[set].average, svg.Pt(0, 0), svg.Pt(tileSide, tileSide))
	return tile{
		Picture: p.HTML(), Title: fmt.Sprint("Set ", set), Failed: strings.Join(mapped(failed, badge), ", "), Text: count(len(f.sets[set].rows), "image"),
	}
}

// imageEvidence is evidence for a fit of turning images. It returns false where the usual words apply.
func (f *fit) imageEvidence(q *question) (outcome, evidence string, ok bool) {
	baseFailed, imagesFailed := len(f.findings(baseQuestion)) > 0, len(f.findings(imageQuestion, fiberQuestion)) > 0
	switch {
	case q == baseQuestion && len(f.summary.GetSymmetryAxes()) > 0, q != baseQuestion && (baseFailed || imagesFailed):
		return "untested", "The failed check above leaves this without meaning.", true
	case q == baseQuestion && f.summary.DirectionCoverage != nil:
		return "yes", fmt.Sprintf("The directions leave no large hole, and %.0f%% of the sphere has five or more images in each cell of about 10°.",
			100*f.summary.GetDirectionCoverage()), true
	case q == imageQuestion:
		return "yes", "Images that the templates never saw are explained better at their own base points than at shuffled ones, in every set, " +
			"and no template looks the same after part of a turn.", true
	}
	return "", "", false
}
