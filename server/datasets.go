package server

import (
	"context"
	"errors"
	"fmt"

	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/logging"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
	"seifert/server/internal/convert"
	"seifert/server/internal/dataset"
	"seifert/server/internal/upload"
)

var errNoDataDir = status.Error(codes.FailedPrecondition, "this server keeps no datasets or models, since it was started without --data-dir")

// datasets is what the server keeps under its data directory.
type datasets struct {
	store *dataset.Store // nil without a directory
}

func openDatasets(config Config) (*datasets, error) {
	switch {
	case config.MaxDisk < 0:
		return nil, fmt.Errorf("the disk limit cannot be %d bytes", config.MaxDisk)
	case config.DataDir == "" && config.MaxDisk > 0:
		return nil, errors.New("a disk limit (--max-disk) needs a data directory (--data-dir)")
	case config.DataDir == "":
		return new(datasets), nil
	}
	store, err := dataset.Open(config.DataDir, config.MaxDisk)
	if err != nil {
		return nil, err
	}
	for _, warning := range store.Warnings {
		config.Warn(warning)
	}
	return &datasets{store}, nil
}

func (d *datasets) close() error {
	if d.store == nil {
		return nil
	}
	return d.store.Close()
}

// find returns the dataset that a field of a request names.
func (d *datasets) find(field, name string) (*dataset.Dataset, error) {
	if d.store == nil {
		return nil, errNoDataDir
	}
	return d.store.Dataset(field, name)
}

// findToChange is find for a call that will append to the dataset or delete it.
func (d *datasets) findToChange(ctx context.Context, field, name string) (*dataset.Dataset, error) {
	found, err := d.find(field, name)
	if err != nil {
		return nil, err
	}
	return found, access.CallerOf(ctx).MayChange("dataset", name, found.Spec.GetOwner())
}

// datasetInput leaves out the stored base points if the options ask for a base map.
func datasetInput(in engine.Input, wanted *pb.FitOptions) engine.Input {
	if wanted.GetBaseMap() != 0 {
		in.Base = nil
	}
	return in
}

// datasetOptions checks options against a dataset, whose base is their default.
func (s *service) datasetOptions(spec *pb.Dataset, in engine.Input, wanted *pb.FitOptions) (engine.Options, error) {
	options := new(pb.FitOptions)
	proto.Merge(options, wanted)
	if options.BaseSpace == 0 && options.BaseMap == 0 {
		options.BaseSpace, options.BaseMap = spec.GetBaseSpace(), spec.GetBaseMap()
		// Angles and quaternions are stored as plain numbers, and each fit says what they mean.
		if options.BaseForm != 0 && options.BaseSpace == pb.BaseSpace_BASE_SPACE_EUCLIDEAN {
			options.BaseSpace = 0
		}
	}
	options.Particles, options.PhaseFlipped = options.Particles || spec.GetParticles(), options.PhaseFlipped || spec.GetPhaseFlipped()
	opts, err := convert.Options(options)
	if err != nil {
		return opts, err
	}
	return s.limit(in, opts)
}

func (s *service) CreateDataset(ctx context.Context, request *pb.CreateDatasetRequest) (*pb.CreateDatasetResponse, error) {
	if s.data.store == nil {
		return nil, errNoDataDir
	}
	layout, err := upload.NewLayout(request.GetArrays())
	if err != nil {
		return nil, err
	}
	spec := &pb.Dataset{Name: request.GetName(), Arrays: request.GetArrays(), BaseSpace: request.GetBaseSpace(), BaseMap: request.GetBaseMap()}
	if _, err := s.rowOptions(spec, layout); err != nil {
		return nil, err
	}
	spec.Particles, spec.PhaseFlipped = request.GetParticles(), request.GetPhaseFlipped()
	spec.Owner = access.CallerOf(ctx).Name
	d, created, err := s.data.store.Create(spec)
	if err != nil {
		return nil, err
	}
	if created {
		s.logChange(ctx, "created a dataset", "dataset", spec.GetName())
	}
	info, _, err := d.Describe("")
	return &pb.CreateDatasetResponse{Dataset: info}, err
}

// rowOptions returns the options that a dataset's new rows are checked with.
func (s *service) rowOptions(spec *pb.Dataset, layout upload.Layout) (engine.Options, error) {
	shapes := layout.Input(0, nil)
	opts, err := convert.Options(&pb.FitOptions{BaseSpace: spec.GetBaseSpace(), BaseMap: spec.GetBaseMap(), Workers: 1})
	if err == nil {
		err = s.limitRows(shapes)
	}
	if err == nil {
		err = engine.Check(shapes, opts)
	}
	return opts, err
}

func (s *service) GetDataset(ctx context.Context, request *pb.GetDatasetRequest) (*pb.GetDatasetResponse, error) {
	d, err := s.data.find("name", request.GetName())
	if err != nil {
		return nil, err
	}
	info, producers, err := d.Describe(request.GetProducer())
	if err == nil && request.GetVerify() {
		err = s.verify(ctx, d)
	} else if err == nil && request.GetVerifyProducer() {
		defer s.rows.Reserve(rowBytes(d.Layout))()
		err = d.VerifyProducer(ctx, request.GetProducer())
	}
	return &pb.GetDatasetResponse{Dataset: info, Producers: producers}, err
}

func (s *service) verify(ctx context.Context, d *dataset.Dataset) error {
	snapshot, err := d.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Close()
	defer s.rows.Reserve(rowBytes(d.Layout))()
	return snapshot.Verify(ctx)
}

// rowBytes is the size of one row of all the arrays together.
func rowBytes(layout upload.Layout) (total int64) {
	for _, size := range layout.RowBytes() {
		total += size
	}
	return total
}

func (s *service) ListDatasets(context.Context, *pb.ListDatasetsRequest) (*pb.ListDatasetsResponse, error) {
	if s.data.store == nil {
		return nil, errNoDataDir
	}
	list, err := s.data.store.List()
	return &pb.ListDatasetsResponse{Datasets: list}, err
}

func (s *service) DeleteDataset(ctx context.Context, request *pb.DeleteDatasetRequest) (*pb.DeleteDatasetResponse, error) {
	d, err := s.data.findToChange(ctx, "name", request.GetName())
	if err == nil {
		err = d.Delete()
	}
	if err != nil {
		return nil, err
	}
	s.logChange(ctx, "deleted a dataset", "dataset", request.GetName())
	return new(pb.DeleteDatasetResponse), nil
}

// logChange records a change to a dataset or a model. The line has the call's own fields, the caller among them.
func (s *service) logChange(ctx context.Context, change string, fields ...any) {
	s.config.Logger.InfoContext(ctx, change, append(fields, logging.ExtractFields(ctx)...)...)
}
