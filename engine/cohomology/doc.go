// Package cohomology computes the characteristic classes of a circle bundle from an O(2) cochain on
// the nerve of a cover, exactly over the integers, and their persistence in the weights filtration.
//
// Simplices list their vertices in ascending order, and a cochain has one value for each simplex of
// its degree, in the complex's order. The orientation class ω has values ±1 on edges. An integer
// cochain twisted by ω is read in the orientation of its simplex's first vertex, so that
//
//	(δβ)_jkl  = ω_jk β_kl − β_jl + β_jk
//	(δe)_jklm = ω_jk e_klm − e_jlm + e_jkm − e_jkl
//
// and the twisted Euler class of Ω_jk = R(2πΘ_jk) diag(1, ω_jk) is represented by ẽ = round(δΘ).
//
// See Turow and Perea, "Discrete Approximate Circle Bundles", sections 4 and 5.
package cohomology
