// Package orbit finds the viewing directions of projection images that come with no poses.
//
// Images that nearly agree after a turn in the plane are views from nearby directions, and the turns
// between such neighbours are a connection on the tangent bundle of the sphere. The top three
// eigenvectors of the matrix of those turns give each image its frame in space (Singer, Zhao, Shkolnisky
// and Hadani, "Viewing angle classification of cryo-electron microscopy images using eigenvectors",
// 2011).
//
// Those frames are distorted by the shape of the molecule, and are poor in heavy noise, so they serve
// only as a start. The images are put together into a coarse volume, whose projections along a few
// hundred directions become templates. Each image is located by comparing it with the templates, at a
// fixed cost, and the two steps are repeated.
//
// Such a refinement can fit noise. So two halves of the images are refined independently, and the
// evidence is how well they agree on images that neither has seen.
//
// The directions are determined only up to one rotation or reflection of them all.
package orbit
