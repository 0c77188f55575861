package server

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
)

// checkStoreModel refuses, before the fit, a name that its model could not be stored under.
func (s *service) checkStoreModel(ctx context.Context, name string) error {
	switch {
	case name == "":
		return nil
	case s.data.store == nil:
		return errNoDataDir
	}
	old, err := s.data.store.Model("store_model", name)
	if err != nil && status.Code(err) != codes.NotFound {
		return err
	}
	return access.CallerOf(ctx).MayChange("model", name, old.GetOwner())
}

func (s *service) storeModel(ctx context.Context, name, dataset string, summary *pb.Summary, file []byte) error {
	err := s.data.store.PutModel(access.CallerOf(ctx), name, dataset, summary, file)
	if err == nil {
		s.logChange(ctx, "stored a model", "model", name, "dataset", dataset)
	}
	return err
}

func (s *service) storedModel(name string, memory *reservation) (*engine.Model, error) {
	if s.data.store == nil {
		return nil, errNoDataDir
	}
	info, err := s.data.store.Model("model_name", name)
	if err != nil {
		return nil, err
	}
	if err := memory.grow(2 * info.GetDiskBytes()); err != nil { // the file, and what is decoded from it
		return nil, err
	}
	file, err := s.data.store.ModelFile(name)
	if err != nil {
		return nil, err
	}
	model, err := loadModel(file)
	if fault, ok := errors.AsType[*engine.InputError](err); ok { // but not the caller's fault
		return nil, status.Errorf(codes.DataLoss, "the stored model %q cannot be used: %s", name, fault.Reason)
	}
	return model, err
}

func (s *service) GetModel(_ context.Context, request *pb.GetModelRequest) (*pb.GetModelResponse, error) {
	if s.data.store == nil {
		return nil, errNoDataDir
	}
	model, err := s.data.store.Model("name", request.GetName())
	return &pb.GetModelResponse{Model: model}, err
}

func (s *service) ListModels(context.Context, *pb.ListModelsRequest) (*pb.ListModelsResponse, error) {
	if s.data.store == nil {
		return nil, errNoDataDir
	}
	models, err := s.data.store.Models()
	for _, model := range models {
		if s := model.GetSummary(); s != nil {
			s.Reasons, s.Findings, s.Attempts, s.Quality, s.Persistence, s.Notes = nil, nil, nil, nil, nil, nil
		}
	}
	return &pb.ListModelsResponse{Models: models}, err
}

func (s *service) DeleteModel(ctx context.Context, request *pb.DeleteModelRequest) (*pb.DeleteModelResponse, error) {
	if s.data.store == nil {
		return nil, errNoDataDir
	}
	if err := s.data.store.DeleteModel(access.CallerOf(ctx), request.GetName()); err != nil {
		return nil, err
	}
	s.logChange(ctx, "deleted a model", "model", request.GetName())
	return new(pb.DeleteModelResponse), nil
}
