// Package circular finds a map from a point cloud to the circle, by the sparse circular
// coordinates of Perea (2020).
//
// A fit sets the sparsest rows aside, picks landmarks among the rest by farthest-point sampling,
// and takes the most persistent class in the first cohomology of their Rips filtration over Z/p. It
// lifts that class to the integers and smooths it into a harmonic cocycle, which gives each landmark
// an angle. A partition of unity extends the angles to any row.
//
// Three steps depart from the paper, to cope with noise and uneven sampling. Landmarks move to the
// mean of the rows around them. The weights of the smoothing are adjusted until the angle follows
// length. And the partition of unity reaches beyond the nearest landmark, however far that is.
//
// [Fit] follows the longest bar alone, which suits the rows over one cover set. [FindLoops] follows every
// bar that stands clear of the sampling, and gives the toroidal coordinates of a whole data set.
package circular
