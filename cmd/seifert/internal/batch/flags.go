package batch

import (
	"slices"

	"github.com/spf13/pflag"

	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/outputs"
)

// Flags are those that a batch shares with fit. A plan keeps them as they were typed, and each task
// parses them again.
type Flags struct {
	files    arrayfiles.Flags
	fit      fitflags.Flags
	out      outputs.Flags
	noReport bool
	set      *pflag.FlagSet
}

// settings maps the names of flags to their values.
type settings map[string][]string

// outputFlags affect only the last step, so the other results stay valid when they change.
var outputFlags = []string{"out", "csv", "no-report"}

// NewFlags returns the flags with their defaults.
func NewFlags() *Flags {
	f := &Flags{set: pflag.NewFlagSet("", pflag.ContinueOnError)}
	f.set.SortFlags = false
	f.fit.Register(f.set)
	f.files.Register(f.set)
	f.out.Register(f.set)
	f.set.BoolVar(&f.noReport, "no-report", false, "leave out report.html")
	f.set.Lookup("out").Usage += " (default result, in the work folder)"
	f.set.Lookup("workers").Usage = "give each task `N` cores"
	return f
}

// Register adds the flags.
func (f *Flags) Register(flags *pflag.FlagSet) { flags.AddFlagSet(f.set) }

// Workers is the number of cores that each task is to use, or 0.
func (f *Flags) Workers() int { return int(f.fit.Given.Workers) }

// given returns the flags that were set: those that decide the answer, and those that say what to write.
func (f *Flags) given() (options, output settings) {
	options, output = settings{}, settings{}
	f.set.VisitAll(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		switch {
		case !flag.Changed || flag.Value.String() == "" || flag.Name == "workers":
		case slices.Contains(outputFlags, flag.Name):
			output[flag.Name] = values
		default:
			options[flag.Name] = values
		}
	})
	return options, output
}

// apply is the inverse of given.
func (f *Flags) apply(s settings) error {
	for name, values := range s {
		if flag := f.set.Lookup(name); flag != nil {
			if list, ok := flag.Value.(pflag.SliceValue); ok {
				if err := list.Replace(values); err != nil {
					return err
				}
				continue
			}
		}
		for _, value := range values {
			if err := f.set.Set(name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// arrayPaths returns what the flags name for an array other than the samples.
func (f *Flags) arrayPaths() map[string]string {
	return map[string]string{
		"base": f.files.Base, "member_sets": f.files.MemberSets, "member_weights": f.files.MemberWeights, "local_angles": f.files.LocalAngles,
	}
}

// paths returns every input that the flags name.
func (f *Flags) paths() []string {
	paths := []string{f.set.Lookup("landmarks").Value.String()}
	for _, path := range f.arrayPaths() {
		paths = append(paths, path)
	}
	slices.Sort(paths)
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}
