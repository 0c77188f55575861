// Package input reads users' files as rows of numbers.
//
// [Open] takes NumPy (.npy, .npz), MATLAB and HDF5 files, CSV, TSV and Excel tables, MRC stacks and
// volumes, RELION STAR tables, optical flow fields (.flo, KITTI PNG, PFM) and pictures (PNG, JPEG, TIFF,
// PFM), and returns one [Source] with random access to the rows. Flow fields and pictures are cut into
// patches, or read whole. [Describe] tells how the files would be read. The rules for each format are
// in docs/files.md.
package input
