package arrayfiles

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"seifert/client"
	"seifert/client/input"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

// asFlags respells the API's names that a reason may mention.
var asFlags = strings.NewReplacer(
	"base_space", "--base-space", "base_form", "--base-form", "base_map", "--base-map", "distance_matrix", "--distance-matrix",
	"member_sets", "--member-sets", "member_weights", "--member-weights", "local_angles", "--local-angles",
)

// Locate rewrites a server's complaint about the input in the user's terms: the file and its own row,
// or the flag. It returns any other error as it is.
func (s *Set) Locate(err error) error {
	fault, ok := errors.AsType[*client.InputError](err)
	if !ok {
		return err
	}
	reason := asFlags.Replace(fault.Reason)
	if source := s.Source(fault.Field); source != nil {
		if (fault.Field == "samples" || fault.Field == "base") && isNaN(source, fault.Row, fault.Column) {
			reason += "; --drop-missing leaves out such rows"
		}
		if place := source.Place(fault.Row, int(fault.Column)); place != "" {
			return usage.Errorf("%s, %s: %s", source.Origin(fault.Row).File, place, reason)
		}
	}
	place := s.place(fault.Field, fault.Row)
	if fault.Column >= 0 {
		place += fmt.Sprintf(", column %d", fault.Column)
	}
	return usage.Errorf("%s: %s", place, reason)
}

func isNaN(source *input.Source, row, column int64) bool {
	if row < 0 || column < 0 {
		return false
	}
	values, err := readAll[float64](context.Background(), source.Select([]int{int(row)}))
	return err == nil && column < int64(len(values)) && math.IsNaN(values[column])
}

func (s *Set) place(field string, row int64) string {
	for _, a := range s.arrays {
		switch origin := a.source.Origin(row); {
		case a.field != field:
		case origin.File == "":
			return a.label
		case origin.X >= 0:
			return fmt.Sprintf("%s, the patch at x=%d, y=%d", origin.File, origin.X, origin.Y)
		default:
			return fmt.Sprintf("%s, row %d", origin.File, origin.Index)
		}
	}
	if field == "extras" {
		return "--frames or --classifying-map"
	}
	if isFlag(field) {
		field = "--" + strings.ReplaceAll(field, "_", "-")
	}
	if row >= 0 {
		return fmt.Sprintf("%s, row %d", field, row)
	}
	return field
}

// isFlag relies on each option, and each array but the samples, having a flag of its own name.
func isFlag(field string) bool {
	options, arrays := new(pb.FitOptions).ProtoReflect(), new(pb.Arrays).ProtoReflect()
	return field != "samples" &&
		(options.Descriptor().Fields().ByTextName(field) != nil || arrays.Descriptor().Fields().ByTextName(field) != nil)
}
