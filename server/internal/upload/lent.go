package upload

import (
	"context"

	pb "seifert/gen/go/seifert/v1"
)

// ReadFunc puts count rows, from row first on, in dst. Calls may be concurrent.
type ReadFunc = func(dst []byte, first, count int64) error

type lentKey pb.Array

// Lend returns a context whose upload reads an array through read, in place of receiving its chunks.
// A context does not cross the network, so a remote caller cannot choose what is read.
func Lend(ctx context.Context, array pb.Array, read ReadFunc) context.Context {
	return context.WithValue(ctx, lentKey(array), read)
}

// lent is an array that is whole from the start, and stays with its owner.
type lent struct {
	read           ReadFunc
	rows, rowBytes int64
}

func (l lent) Size() int64 { return l.rows * l.rowBytes }

func (l lent) Copy(dst []byte, offset int64) error {
	return l.read(dst, offset/l.rowBytes, int64(len(dst))/l.rowBytes)
}

func (lent) Append([]byte) error    { return nil } // only an empty chunk fits after the announced rows
func (lent) View(_, _ int64) []byte { return nil }
func (lent) Release(int64)          {}
func (lent) Close()                 {}
