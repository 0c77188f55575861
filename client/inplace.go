package client

import (
	"context"
	"errors"
	"sync"

	pb "seifert/gen/go/seifert/v1"
)

// InPlace marks rows that are cheap to read again, in any order and from many goroutines, such as
// those of a slice or a plain file. A fit in the same process then reads them where they are, and holds
// no copy. It changes no result, and has no effect on a remote server.
func InPlace(rows Rows) Rows { return inPlace{rows} }

type inPlace struct{ rows Rows }

func (p inPlace) Rows() int64   { return p.rows.Rows() }
func (p inPlace) Shape() []int  { return p.rows.Shape() }
func (p inPlace) RowBytes() int { return p.rows.RowBytes() }

func (p inPlace) ReadRows(dst []byte, first, count int64) error {
	return p.rows.ReadRows(dst, first, count)
}

// borrower is the connection of a server in this process.
type borrower interface {
	BorrowRows(ctx context.Context, array pb.Array, read func(dst []byte, first, count int64) error) context.Context
}

// loan lets a server read rows until the call returns. A cancelled fit may outlive its call.
type loan struct {
	reading sync.RWMutex
	ended   bool

	failure sync.Once
	err     error
}

// lend takes the arrays that are marked in place out of an upload, and returns the context for its call.
func (l *loan) lend(ctx context.Context, server borrower, u *upload) context.Context {
	var uploaded []array
	for _, a := range u.arrays {
		if !a.inPlace {
			uploaded = append(uploaded, a)
			continue
		}
		ctx = server.BorrowRows(ctx, a.id, func(dst []byte, first, count int64) error { return l.read(a.rows, dst, first, count) })
		u.rowBytes -= int64(a.rows.RowBytes())
	}
	if u.arrays = uploaded; len(uploaded) == 0 {
		u.rows = 0
	}
	return ctx
}

func (l *loan) read(rows Rows, dst []byte, first, count int64) error {
	l.reading.RLock()
	defer l.reading.RUnlock()
	if l.ended {
		return errors.New("the call that lent these rows has ended")
	}
	err := rows.ReadRows(dst, first, count)
	if err != nil {
		l.failure.Do(func() { l.err = err })
	}
	return err
}

// end waits for the reads under way, and returns the error of the first that failed.
func (l *loan) end() error {
	l.reading.Lock()
	defer l.reading.Unlock()
	l.ended = true
	return l.err
}
