// Package coords gives the rows of a circle bundle coordinates that respect it: one global angle if the
// bundle is trivial, and otherwise a bundle map into the universal circle bundle, whose points are unit
// vectors.
//
// Both are built from a nerve and an O(2) cochain on it, and then work row by row from a membership:
// the sets that hold the row, ascending; their weights in the partition of unity, which sum to 1; and
// the row's angle in each set's chart. The sets must span a simplex of the nerve, which Cut ensures.
// A membership that is empty, or lacks an edge that is needed, gives NaN. The methods on rows do not
// allocate and are safe for concurrent use.
//
// See Turow and Perea, "Discrete Approximate Circle Bundles", section 6, and Lee, Lee, Perea, Schonsheck
// and Weinstein, "Equivariant Dimensionality Reduction on Stiefel Manifolds".
package coords
