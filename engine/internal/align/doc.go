// Package align gives images their angles in the plane by aligning them to templates.
//
// Over one set of a cover, the images are modelled as a template that is a polynomial in the base
// point, turned by an unknown angle, plus Gaussian noise. The template is found by
// expectation-maximization over the angles. It is a local trivialization of the bundle: a row's angle
// is the turn that takes the template at its base point to the row.
//
// Noise can be aligned as well as signal can, and sets that share rows can agree on it. So no row is
// ever judged by a template that it helped to make. A fifth of the rows is held out until the templates
// have been tested on it, and after that each row is left out of its own template.
package align
