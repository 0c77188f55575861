// Package rips computes the persistent cohomology of a Vietoris-Rips filtration in dimensions 0
// and 1, over a prime field, with a representative cocycle for every bar in dimension 1.
//
// The method is the column reduction of Bauer, "Ripser: efficient computation of Vietoris-Rips
// persistence barcodes" (2021): cohomology, clearing, apparent and emergent pairs, and a
// coboundary matrix that is never stored. Stopping at dimension 1 allows one more saving. The lune
// of an edge is the set of points joined to both its ends by earlier edges. Two joined points of a
// lune span a tetrahedron with the edge, so a cocycle condition on one of their triangles implies
// the other, and one triangle for each connected piece of the lune is enough. Nearly every lune is
// connected, which leaves about as many triangles as edges.
//
// Memory is quadratic in the number of points. Beyond some thousands of points, choose landmarks.
package rips
