// Package producers decides under which names a push sends its rows. The server resumes by name, so the
// same file must get the same name in any later run, wherever it lies and whatever it is pushed with.
package producers

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
)

// Part is the rows of one producer.
type Part struct {
	Producer string
	// First is the place of its first row in the whole input.
	First, Rows int64
	Input       client.Input
}

// Split makes a part of each file, or one part of all the rows if they have a name or are not simply
// the files' own. Each read of a part ends with a call of intact, whose error fails it.
func Split(set *arrayfiles.Set, name string, intact func() error) ([]Part, error) {
	parts := []Part{{Producer: name, Rows: set.Rows()}}
	if name == "" {
		if files := byFile(set); files != nil {
			parts = files
		}
	}
	for i := range parts {
		p := &parts[i]
		p.Input = set.Input
		for _, array := range []*client.Rows{&p.Input.Samples, &p.Input.LocalAngles, &p.Input.Base, &p.Input.MemberSets, &p.Input.MemberWeights} {
			if *array == nil {
				continue
			}
			*array = span{*array, p.First, p.Rows, intact}
			if p.Producer == "" {
				var err error
				if p.Producer, err = nameOf(set.Origin(p.First).File, *array); err != nil {
					return nil, err
				}
			}
		}
	}
	return parts, nil
}

// byFile returns nil for rows that were cut, filtered or shuffled.
func byFile(set *arrayfiles.Set) (parts []Part) {
	for end := set.Rows(); end > 0; {
		last := set.Origin(end - 1)
		first := end - 1 - last.Index
		if last.X >= 0 || first < 0 || set.Origin(first).File != last.File || set.Origin(first).Index != 0 {
			return nil
		}
		parts, end = append(parts, Part{First: first, Rows: end - first}), first
	}
	slices.Reverse(parts)
	return parts
}

// nameOf uses the first row, so that a file keeps its name as it grows, and a new one of the same name
// gets another.
func nameOf(path string, rows client.Rows) (string, error) {
	row := make([]byte, rows.RowBytes())
	if err := rows.ReadRows(row, 0, min(rows.Rows(), 1)); err != nil {
		return "", err
	}
	hash := sha256.Sum256(row)
	name := strings.Map(func(r rune) rune { // this also mends what is not UTF-8
		if unicode.IsControl(r) {
			return '?'
		}
		return r
	}, filepath.Base(path))
	return fmt.Sprintf("%.240s %x", name, hash[:8]), nil
}

// span is some consecutive rows of an array.
type span struct {
	whole       client.Rows
	first, rows int64
	intact      func() error
}

func (s span) Rows() int64   { return s.rows }
func (s span) Shape() []int  { return s.whole.Shape() }
func (s span) RowBytes() int { return s.whole.RowBytes() }

func (s span) ReadRows(dst []byte, first, count int64) error {
	err := s.whole.ReadRows(dst, s.first+first, count)
	if changed := s.intact(); changed != nil {
		return changed
	}
	return err
}
