package integer

import (
	"cmp"
	"context"
	"fmt"

	"seifert/engine/internal/budget"
	"seifert/engine/internal/fault"
)

// The nerve of a cover of a curve or a surface eliminates in a few steps for each entry, with small
// integers. A random complex fills in and its integers grow without end, so these limits stop it.
const (
	// maxWords bounds the memory that an elimination adds: the entries it fills in, the steps it records and
	// the growth of its large integers, in 64-bit words.
	maxWords = 1 << 27
	// maxBits bounds every integer.
	maxBits = 1 << 12
	// An elimination may take freeSteps, which is about a second, and stepsPerEntry for each entry of its
	// matrix. A step is the handling of one small entry, and one word of a large entry counts as largeSteps.
	freeSteps, stepsPerEntry, largeSteps = 1 << 25, 1 << 7, 4
)

// entryWords is the memory of an entry or a shear.
const entryWords = 3

// meter holds an elimination to the limits.
type meter struct {
	steps, maxSteps, checked int
	words, bits              int
}

func newMeter(entries int) meter { return meter{maxSteps: freeSteps + stepsPerEntry*entries} }

// countLarge counts the work on a row's large integers, and returns their memory in words.
func (m *meter) countLarge(row Row) int {
	words := largeWords(row)
	if m.steps += largeSteps * words; words > 0 {
		for _, entry := range row {
			m.bits = max(m.bits, entry.Value.BitLen())
		}
	}
	return words
}

func largeWords(row Row) (words int) {
	for _, entry := range row {
		if large := entry.Value.large; large != nil {
			words += 4 + len(large.Bits())
		}
	}
	return words
}

// check reports a limit that has been passed, or the end of ctx. It is cheap enough to call for each row.
func (m *meter) check(ctx context.Context) error {
	if m.steps-m.checked < 1<<12 {
		return nil
	}
	m.checked = m.steps
	err := cmp.Or(
		fault.AtMost("bytes of integer algebra", 8*m.words, 8*maxWords),
		fault.AtMost("bits in an integer", m.bits, maxBits),
		fault.AtMost("steps of integer algebra", m.steps, m.maxSteps),
	)
	if err != nil {
		return fmt.Errorf("the nerve's cohomology is too hard to compute exactly: at least %w; this happens when sets overlap at random, "+
			"and not as they would on a curve or a surface", err)
	}
	const spare = 2 // slices grow by doubling
	return cmp.Or(budget.Need(ctx, "elimination", spare*8*int64(m.words)), ctx.Err())
}
