package client

import (
	"context"
	"math"

	"google.golang.org/grpc"

	pb "seifert/gen/go/seifert/v1"
)

// unary makes a call that can be repeated.
func unary[Request, Response any](ctx context.Context, c *Client, method func(context.Context, Request, ...grpc.CallOption) (Response, error), request Request) (response Response, err error) {
	err = c.call(ctx, func(ctx context.Context) (_ bool, err error) {
		response, err = method(ctx, request, c.readiness(), grpc.MaxCallRecvMsgSize(math.MaxInt32))
		return true, err
	})
	return response, err
}

// CreateDataset makes an empty dataset for rows of the same arrays, types and shapes as like, whose own
// rows are not sent. The base space and map are as in a fit's options. If such a dataset is there
// already it is returned, so every producer may start with this call.
func (c *Client) CreateDataset(ctx context.Context, name string, like Input, space pb.BaseSpace, baseMap pb.BaseMap) (*pb.Dataset, error) {
	return c.CreateDatasetWith(ctx, name, like, &pb.FitOptions{BaseSpace: space, BaseMap: baseMap})
}

// CreateDatasetWith is CreateDataset with all the options that a dataset keeps as the defaults of its
// fits: BaseSpace, BaseMap, Particles and PhaseFlipped. It ignores the others.
func (c *Client) CreateDatasetWith(ctx context.Context, name string, like Input, defaults *pb.FitOptions) (*pb.Dataset, error) {
	rows, err := newUpload(like)
	if err != nil {
		return nil, err
	}
	response, err := unary(ctx, c, c.service.CreateDataset, &pb.CreateDatasetRequest{
		Name: name, Arrays: rows.headers, BaseSpace: defaults.GetBaseSpace(), BaseMap: defaults.GetBaseMap(),
		Particles: defaults.GetParticles(), PhaseFlipped: defaults.GetPhaseFlipped(),
	})
	return response.GetDataset(), err
}

// Dataset describes a dataset and its first 1,000 producers.
func (c *Client) Dataset(ctx context.Context, name string) (*pb.Dataset, []*pb.Producer, error) {
	response, err := unary(ctx, c, c.service.GetDataset, &pb.GetDatasetRequest{Name: name})
	return response.GetDataset(), response.GetProducers(), err
}

// Producer tells how many of a producer's rows are on disk, and so where it resumes.
func (c *Client) Producer(ctx context.Context, dataset, producer string) (*pb.Producer, error) {
	if producer == "" {
		return nil, &InputError{Field: "producer", Row: -1, Column: -1, Reason: "it needs a name"}
	}
	response, err := unary(ctx, c, c.service.GetDataset, &pb.GetDatasetRequest{Name: dataset, Producer: producer})
	if err != nil {
		return nil, err
	}
	if len(response.GetProducers()) != 1 {
		return nil, incomplete("the producer")
	}
	return response.GetProducers()[0], nil
}

// VerifyDataset has the server read every row. It fails with DataLoss at the first that is damaged.
func (c *Client) VerifyDataset(ctx context.Context, name string) (*pb.Dataset, error) {
	response, err := unary(ctx, c, c.service.GetDataset, &pb.GetDatasetRequest{Name: name, Verify: true})
	return response.GetDataset(), err
}

// Datasets lists the datasets in order of name.
func (c *Client) Datasets(ctx context.Context) ([]*pb.Dataset, error) {
	response, err := unary(ctx, c, c.service.ListDatasets, new(pb.ListDatasetsRequest))
	return response.GetDatasets(), err
}

// DeleteDataset removes a dataset for good. Models that were fitted to it stay.
func (c *Client) DeleteDataset(ctx context.Context, name string) error {
	_, err := unary(ctx, c, c.service.DeleteDataset, &pb.DeleteDatasetRequest{Name: name})
	return err
}

// Model describes a model that [StoreModel] left on the server.
func (c *Client) Model(ctx context.Context, name string) (*pb.StoredModel, error) {
	response, err := unary(ctx, c, c.service.GetModel, &pb.GetModelRequest{Name: name})
	return response.GetModel(), err
}

// Models lists the stored models in order of name.
func (c *Client) Models(ctx context.Context) ([]*pb.StoredModel, error) {
	response, err := unary(ctx, c, c.service.ListModels, new(pb.ListModelsRequest))
	return response.GetModels(), err
}

// DeleteModel removes a stored model for good.
func (c *Client) DeleteModel(ctx context.Context, name string) error {
	_, err := unary(ctx, c, c.service.DeleteModel, &pb.DeleteModelRequest{Name: name})
	return err
}
