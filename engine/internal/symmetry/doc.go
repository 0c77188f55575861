// Package symmetry recognizes the rotational symmetry of a molecule from its viewing directions.
//
// A symmetric molecule shows itself in one of two ways. If the directions cover the sphere, then
// directions that the symmetry exchanges give the same images, and [Axes] finds the rotations that do
// so. If a refinement imposed the symmetry, then the directions lie in one asymmetric unit, and
// [AsymmetricUnit] names the group whose copies of that unit tile the sphere.
package symmetry
