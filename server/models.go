package server

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/dataset"
)

// checkStoreModel refuses, before the fit, a name that its model could not be stored under.
func (s *service) checkStoreModel(name string) error {
	switch {
	case name == "":
		return nil
	case s.data.store == nil:
		return errNoDataDir
	}
	return dataset.CheckName("store_model", name)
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

func (s *service) DeleteModel(_ context.Context, request *pb.DeleteModelRequest) (*pb.DeleteModelResponse, error) {
	if s.data.store == nil {
		return nil, errNoDataDir
	}
	return new(pb.DeleteModelResponse), s.data.store.DeleteModel(request.GetName())
}
