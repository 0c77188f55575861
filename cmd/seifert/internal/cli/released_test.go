package cli

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"seifert/cmd/seifert/internal/render"
	pb "seifert/gen/go/seifert/v1"
)

var describeRelease = flag.Bool("describe-release", false, "rewrite the descriptions of the released commands")

// keepsReleased fails for each line of a release's description that is missing from the current lines.
func keepsReleased(t *testing.T, name string, current []string) {
	t.Helper()
	path := filepath.Join("../../../../.ci/compat/released", name)
	if *describeRelease {
		slices.Sort(current)
		if err := os.WriteFile(path, []byte(strings.Join(current, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	released, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(released)) {
		if line = strings.TrimSpace(line); !slices.Contains(current, line) {
			t.Errorf("the release had %q, and this tree does not", line)
		}
	}
}

func TestReleasedFlagsRemain(t *testing.T) {
	keepsReleased(t, "flags.txt", spellings(rootCommand()))
}

// spellings lists a command, its flags with their short forms and choices, and those of its subcommands.
func spellings(command *cobra.Command) []string {
	path := command.CommandPath()
	lines := []string{path}
	add := func(f *pflag.Flag) {
		value := ""
		if f.NoOptDefVal == "" {
			value = " VALUE"
		}
		lines = append(lines, path+" --"+f.Name+value)
		if f.Shorthand != "" {
			lines = append(lines, path+" -"+f.Shorthand+value)
		}
		if choices := strings.Split(f.Value.Type(), "|"); len(choices) > 1 {
			for _, choice := range choices {
				lines = append(lines, path+" --"+f.Name+"="+choice)
			}
		}
	}
	command.LocalFlags().VisitAll(add)
	command.InheritedFlags().VisitAll(add)
	for _, sub := range command.Commands() {
		lines = append(lines, spellings(sub)...)
	}
	return lines
}

func TestReleasedJSONFieldsRemain(t *testing.T) {
	var lines []string
	for _, printed := range []proto.Message{
		new(pb.Summary), new(pb.GetDatasetResponse), new(pb.ListDatasetsResponse), new(pb.ListModelsResponse), new(pb.StoredModel),
	} {
		fillEveryField(printed.ProtoReflect())
		var value any
		if err := json.Unmarshal(render.JSON(printed), &value); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, jsonFields(string(printed.ProtoReflect().Descriptor().Name()), value)...)
	}
	keepsReleased(t, "json.txt", lines)
}

func fillEveryField(message protoreflect.Message) {
	for fields, i := message.Descriptor().Fields(), 0; i < fields.Len(); i++ {
		switch field := fields.Get(i); {
		case field.IsList() && field.Message() != nil:
			fillEveryField(message.Mutable(field).List().AppendMutable().Message())
		case field.IsList():
			list := message.Mutable(field).List()
			list.Append(list.NewElement())
		case field.Message() != nil:
			fillEveryField(message.Mutable(field).Message())
		default:
			message.Set(field, field.Default())
		}
	}
}

// jsonFields lists the path and the type of each value in a JSON document.
func jsonFields(path string, value any) []string {
	switch value := value.(type) {
	case map[string]any:
		var lines []string
		for name, field := range value {
			lines = append(lines, jsonFields(path+"."+name, field)...)
		}
		return lines
	case []any:
		return jsonFields(path+"[]", value[0])
	}
	return []string{fmt.Sprintf("%s %T", path, value)}
}
