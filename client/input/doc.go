// Package input reads users' files as rows of numbers.
//
// [Open] takes NumPy (.npy, .npz), MATLAB, CSV and TSV files, MRC stacks and volumes, RELION STAR
// tables, optical flow fields (.flo) and pictures (PNG, JPEG, TIFF), and returns one [Source] with
// random access to the rows. Flow fields and pictures are cut into patches. [Describe] tells how the
// files would be read. The rules for each format are in docs/files.md.
package input
