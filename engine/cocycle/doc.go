// Package cocycle estimates the O(2) transition maps between local circular coordinates, and
// measures how close they come to a cocycle.
//
// On the overlap of sets j < k, the angles satisfy f_j ≈ Ω_jk f_k with Ω = R(2πΘ) diag(1, ω). Such an
// Ω is a witness. Errors are chord lengths on the unit circle, from 0 to 2, and distances in O(2) are
// in the Frobenius norm.
//
// See Turow and Perea, "Discrete Approximate Circle Bundles", section 3.
package cocycle
