package server

// datasets is what the server keeps under its data directory.
type datasets struct{}

func openDatasets(Config) (*datasets, error) { return new(datasets), nil }

func (*datasets) close() error { return nil }
