package parallel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestForReturnsTheLowestError(t *testing.T) {
	for workers := range 3 {
		err := For(t.Context(), workers, 1000, func(_, i int) error {
			if i >= 500 {
				return fmt.Errorf("%d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "500" {
			t.Errorf("%d workers: got %v", workers, err)
		}
	}
}

func TestAPanicBecomesAnError(t *testing.T) {
	if err := For(t.Context(), 0, 10, func(_, _ int) error { panic("broken") }); err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("got %v", err)
	}
}

func TestOrderedDeliversInOrderUntilCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var delivered []int
	held := make([]int, Workers(0))
	err := Ordered(ctx, 0, 1000, func(worker, i int) error { held[worker] = i; return nil }, func(worker int) error {
		if delivered = append(delivered, held[worker]); len(delivered) == 5 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) || !slices.Equal(delivered, []int{0, 1, 2, 3, 4}) {
		t.Errorf("delivered %v, with the error %v", delivered, err)
	}
}
