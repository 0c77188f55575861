package cloud

import (
	"context"
	"fmt"
)

// Description is a shape as plain data.
type Description struct {
	Dimension, Clusters, Loops int
	// Seen says in a sentence what the samples look like, and Need what would let them be fitted.
	Seen, Need string
}

// Describe puts the shape into words. fitted says that the cloud has passed as a bundle, which is connected.
func (s *Shape) Describe(ctx context.Context, fitted bool) (Description, error) {
	d := Description{Dimension: s.Dimension, Clusters: 1, Loops: len(s.Maps)}
	if fitted {
		d.Seen = fmt.Sprintf("The samples %s, with %s.", dimensionInWords(d.Dimension), countLoops(d.Loops))
		return d, nil
	}
	d.Clusters = s.clusters()
	if d.Clusters > 1 {
		d.Seen = fmt.Sprintf("The samples fall into %d separate clusters", d.Clusters)
		if d.Loops > 0 {
			d.Seen += ", with " + countLoops(d.Loops)
		}
		d.Seen += "."
		d.Need = "A bundle is connected: fit each cluster alone, or bring the samples that lie between them."
		return d, nil
	}

	var detail string
	switch {
	case d.Loops == 0:
		prime, err := s.Torsion(ctx)
		if err != nil {
			return d, err
		}
		if prime > 0 {
			detail = fmt.Sprintf(" that an angle can follow: one shows only with coefficients in Z/%d", prime)
		}
		d.Need = needWithoutLoops(d.Dimension, prime)
	case d.Loops == 1:
		if tube := s.Tube(); !tube.IsNoise() {
			detail = ", and they spread too far or too evenly across it to be one circle with noise"
		}
		d.Need = "If they fill a circle bundle, give each sample its base point."
	case len(s.crossing) == 0:
		detail = " that meet, as in a figure eight, and do not cross as those of a torus do"
		d.Need = "No circle bundle has this shape. To get an angle, fit the samples around one loop alone."
	case d.Dimension == 2 && d.Loops > 2:
		detail = ", where a torus has two and a surface of genus g has 2g"
		d.Need = "The only surfaces that are circle bundles are the torus and the Klein bottle."
	case !s.crossesAll():
		detail = ", of which only some cross as those of a torus do"
		d.Need = "No bundle over a circle or a torus has this shape. If they fill one over another base, give each sample its base point."
	default:
		d.Need = "If they fill a circle bundle, give each sample its base point."
	}
	d.Seen = fmt.Sprintf("The samples %s, with %s%s.", dimensionInWords(d.Dimension), countLoops(d.Loops), detail)
	return d, nil
}

func dimensionInWords(dimension int) string {
	switch dimension {
	case 1:
		return "are about 1-dimensional, like a curve"
	case MaxDimension:
		return fmt.Sprintf("spread in %d or more dimensions", MaxDimension)
	}
	return fmt.Sprintf("are about %d-dimensional", dimension)
}

func countLoops(n int) string {
	if words := []string{"no clear loop", "one clear loop", "two clear loops", "three clear loops", "four clear loops"}; n < len(words) {
		return words[n]
	}
	return fmt.Sprintf("%d clear loops", n)
}

func needWithoutLoops(dimension, torsion int) string {
	switch {
	case dimension == 1:
		return "If they are an arc of a circle, bring samples from the rest of it."
	case dimension == 2 && torsion > 0:
		return "A surface that is a circle bundle has a loop that an angle can follow."
	case dimension == 2:
		return "A sphere or a disk looks like this, and neither is a circle bundle. If there is a loop too thin to be seen, give each sample its base point."
	case dimension == 3:
		return "If they fill a circle bundle, its base is probably a sphere or a projective plane, which no loop reveals: give each sample its base point."
	}
	return "If noise hides their shape, denoise them. Otherwise give each sample its base point."
}
