package server

import (
	"cmp"
	"context"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"seifert/engine/cohomology"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/access"
	"seifert/server/internal/convert"
)

// classifyReads paces the reading of Classify requests. They have no chunks, so each can be large, and
// its size is not known until it is in memory.
type classifyReads struct {
	byAccount sync.Map // of channels, which hold a value for each read under way
}

// begin waits until few of the caller's other requests are being read, and returns the function that ends
// this read. It waits only for a while, since the others may have stalled.
func (r *classifyReads) begin(ctx context.Context) (end func()) {
	const atOnce, longestWait = 2, 10 * time.Second
	value, _ := r.byAccount.LoadOrStore(access.CallerOf(ctx).Account, make(chan struct{}, atOnce))
	reads := value.(chan struct{})
	select {
	case reads <- struct{}{}:
		return func() { <-reads }
	case <-time.After(longestWait):
	case <-ctx.Done():
	}
	return func() {}
}

func (s *service) Classify(ctx context.Context, request *pb.ClassifyRequest) (*pb.ClassifyResponse, error) {
	waiting := s.reserve() // the request is in memory while it is in the queue
	defer waiting.release()
	if err := waiting.grow(int64(proto.Size(request))); err != nil {
		return nil, err
	}
	ctx, release, err := s.admitNerve(ctx, request.GetNerve())
	if err != nil {
		return nil, err
	}
	defer release()
	cochain, err := convert.NewCochain(ctx, request)
	if err != nil {
		return nil, err
	}
	nerve := cochain.Nerve // it may have faces that the request left out
	if err := within(nerveSimplices, len(nerve.Edges)+len(nerve.Triangles)+len(nerve.Tetrahedra), s.config.Limits.Simplices); err != nil {
		return nil, err
	}
	classes, err := cohomology.Classify(ctx, cochain.Nerve, cochain.Determinants, cochain.Turns)
	if err != nil {
		return nil, err
	}
	var lifetimes *cohomology.Persistence
	if cochain.Weights != nil {
		filtration, err := cohomology.NewFiltration(cochain.Nerve, cochain.Weights)
		if err != nil {
			return nil, err
		}
		if lifetimes, err = cohomology.Persist(ctx, filtration, classes); err != nil {
			return nil, err
		}
	}
	return convert.Classification(cochain.Nerve, classes, lifetimes), nil
}

// admitNerve refuses a Classify call that is past a limit, and waits for its turn. It returns the context
// for the engine.
func (s *service) admitNerve(ctx context.Context, nerve *pb.Nerve) (_ context.Context, release func(), err error) {
	// The bytes for one simplex: to read it from the request, and in the engine, which counts them again.
	const parsing, algebra = 300, 500
	size := len(nerve.GetEdges().GetData())/8 + len(nerve.GetTriangles().GetData())/12 + len(nerve.GetTetrahedra().GetData())/16
	err = cmp.Or(within(coverSets, int(nerve.GetVertices()), s.config.Limits.Sets), within(nerveSimplices, size, s.config.Limits.Simplices))
	if err != nil {
		return nil, nil, err
	}
	admitted, err := s.waitInQueue(ctx, int64(size)*(parsing+algebra), false, func(*pb.Progress) error { return nil })
	if err != nil {
		return nil, nil, err
	}
	admitted.enter("classify")
	return admitted.withMemory(ctx, int64(size)*algebra), admitted.release, nil
}
