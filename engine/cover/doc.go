// Package cover describes base spaces and covers them by open sets with a partition of unity.
//
// [Stars] covers a known curve or surface by the open stars of a triangulation, whose nerve is the
// triangulation itself. [Balls] covers any space by metric balls, about given points or about
// [Landmarks]. A [Cover] never changes once built and may be used from many goroutines.
//
// Unless it says otherwise, a function takes points in the canonical form that [Space.Normalize]
// gives.
package cover
