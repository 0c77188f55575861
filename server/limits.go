package server

import (
	"errors"
	"fmt"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/engine"
	"seifert/internal/machine"
	"seifert/server/internal/spool"
)

// Limits keeps one client from taking a shared server from the others. A zero field sets no limit,
// unless it says otherwise. A call that is past one fails as ResourceExhausted.
type Limits struct {
	// Fits is the number of fits that compute at once. With it set, the others wait in a queue, for
	// memory as well as for their turn, and uploaded rows get at most half of [Config.Memory].
	Fits int
	// Queue is the number of fits that may wait. With zero, none may.
	Queue int
	// Streams is the number of calls that may be open, health checks aside.
	Streams int
	// RowWidth is the number of values in a row of any array.
	RowWidth int
	// Sets bounds any cover, Landmarks a cover by balls, and Simplices the edges, triangles and
	// tetrahedra of a nerve.
	Sets, Landmarks, Simplices int
	// Memory refuses a fit that needs more than [Config.Memory] besides its rows, or more than the
	// machine has if that is not set. Half as much bounds the models that calls hold.
	Memory bool
	// FitMemory, with Memory, is that bound in place of [Config.Memory]. It suits a server with one user,
	// whose small budget should send rows to disk without refusing ordinary fits.
	FitMemory int64
	// Message is the size of a request, in bytes.
	Message int64
	// Scratch is the size of all scratch files together, in bytes.
	Scratch int64
	// Stall is how long a call waits for a client that neither sends nor reads.
	Stall time.Duration
	// Idle takes the place of Stall between the chunks of a Transform or an Append, whose rows may
	// come as they are acquired.
	Idle time.Duration
}

// DefaultLimits returns the limits of "seifert serve".
func DefaultLimits() Limits {
	return Limits{
		Fits: 4, Queue: 64, Streams: 1024, Memory: true,
		RowWidth: 1 << 26, Sets: 50_000, Landmarks: 20_000, Simplices: 4_000_000,
		Message: 128 << 20, Scratch: 1 << 40,
		Stall: 5 * time.Minute, Idle: time.Hour,
	}
}

func (l Limits) check() error {
	if min(l.Fits, l.Queue, l.Streams, l.RowWidth, l.Sets, l.Landmarks, l.Simplices) < 0 ||
		min(l.Message, l.Scratch, l.FitMemory) < 0 || min(l.Stall, l.Idle) < 0 {
		return fmt.Errorf("a limit cannot be negative: %+v", l)
	}
	return nil
}

// fitMemory is the most that a fit may need, or 0 for any amount.
func (c Config) fitMemory() int64 {
	switch {
	case !c.Limits.Memory:
		return 0
	case c.Limits.FitMemory > 0:
		return c.Limits.FitMemory
	case c.Memory > 0:
		return c.Memory
	}
	return machine.Memory()
}

// The quantities that are bounded here, as an engine.LimitError names them.
const (
	rowValues      = "values in a row"
	coverSets      = "sets"
	ballLandmarks  = "landmarks"
	nerveSimplices = "simplices"
	memoryBytes    = "bytes of memory"
	messageBytes   = "bytes in a message"
	diskBytes      = "bytes of datasets"
)

// within refuses a need that is past a limit which is set.
func within[N int | int64](name string, need, limit N) error {
	if limit > 0 && need > limit {
		return &engine.LimitError{Name: name, Need: int64(need), Max: int64(limit)}
	}
	return nil
}

// nameFlag adds the flag to the error for a limit that a flag sets. It returns other errors unchanged.
func (c Config) nameFlag(err error) error {
	past, ok := errors.AsType[*engine.LimitError](err)
	if !ok {
		return err
	}
	setting := map[string]struct {
		flag  string
		limit int64
	}{
		rowValues:          {"--max-row-width", int64(c.Limits.RowWidth)},
		coverSets:          {"--max-sets", int64(c.Limits.Sets)},
		ballLandmarks:      {"--max-landmarks", int64(c.Limits.Landmarks)},
		nerveSimplices:     {"--max-simplices", int64(c.Limits.Simplices)},
		memoryBytes:        {"--memory", c.fitMemory()},
		messageBytes:       {"--max-message", c.Limits.Message},
		spool.ScratchBytes: {"--max-scratch", c.Limits.Scratch},
		diskBytes:          {"--max-disk", c.MaxDisk},
	}[past.Name]
	switch {
	case setting.limit == 0, setting.limit > past.Max && past.Name != memoryBytes: // the engine's own limit, which no flag raises
		return err
	case setting.limit < past.Max: // the engine met its own limit first, but ours is lower
		err = &engine.LimitError{Name: past.Name, Need: past.Need, Max: setting.limit}
	}
	if past.Name == memoryBytes {
		return status.Errorf(codes.ResourceExhausted, "%v. %s", err, c.memoryAdvice())
	}
	return status.Errorf(codes.ResourceExhausted, "%v, set by the server's %s", err, setting.flag)
}

func (c Config) memoryAdvice() string {
	flag := "the server's --memory"
	if c.Limits.FitMemory > 0 {
		flag = "--memory"
	}
	return "The limit follows from " + flag + ", or from the machine's memory without it"
}
