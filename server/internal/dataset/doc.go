// Package dataset keeps rows and models under a data directory, so that no crash loses what was
// acknowledged and no damage goes unreported. docs/datasets.md describes the files.
//
// The catalogue alone says what exists. Bytes are synced to their own file first and entered in the
// catalogue second, so whatever it does not mention is set aside at the next start, and
// whatever it mentions must be there and pass its checksum.
//
// Errors that a client should tell apart are gRPC statuses or the engine's input errors.
package dataset
