// Package chart fits a circular coordinate to the rows over one cover set, and measures whether those
// rows look like a single circle. A chart is a local circular coordinate of Turow and Perea's Definition 3.9.
//
// Every method first removes the rows' drift along the base. [PCA] then takes angles in the principal
// plane. [Graph] fits a tube: a closed Fourier curve whose coefficients are linear in the base, started
// from the eigenvectors of the nearest-neighbour graph. [Cohomology] uses a persistent cocycle. The
// result is a function, which gives any row an angle.
//
// Whatever the method, a tube through the fitted angles is the yardstick for the [Shape] of the fiber.
package chart
