package cli

import (
	"bytes"
	"errors"
	"os"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

// modelChoice is the model that a command applies: a file, or one that the server keeps.
type modelChoice struct {
	path, stored string
	// data is nil for a stored model. fit and version are zero if the file is damaged, which the server
	// will explain.
	data    []byte
	fit     *pb.Summary
	version uint32
}

// register adds --model to a command whose first argument is otherwise the model's file. It calls run
// with the other arguments, once the model is loaded.
func (m *modelChoice) register(command *cobra.Command, connection *connect.Flags, dir *string, run func(*cobra.Command, []string) error) {
	command.Flags().StringVar(&m.stored, "model", "", "use the model that the server keeps as `NAME`, in place of a file")
	command.Args = func(command *cobra.Command, args []string) error {
		if m.stored != "" {
			return nil
		}
		return cobra.MinimumNArgs(1)(command, args)
	}
	command.RunE = func(command *cobra.Command, args []string) error {
		if *dir == "" {
			return usage.Errorf("say with --out where the results go")
		}
		if m.stored == "" {
			m.path, args = args[0], args[1:]
		}
		if err := m.load(command, connection); err != nil {
			return err
		}
		if m.fit != nil && !m.fit.GetConclusive() {
			warn(command, []string{"the model comes from an inconclusive fit"})
		}
		return run(command, args)
	}
}

func (m *modelChoice) load(command *cobra.Command, connection *connect.Flags) (err error) {
	if m.stored != "" {
		return withKeeper(connection, func(service *client.Client) error {
			model, err := service.Model(command.Context(), m.stored)
			m.fit, m.version = model.GetSummary(), max(model.GetSummary().GetModelVersion(), 1)
			return err
		})
	}
	if m.data, err = os.ReadFile(m.path); err != nil {
		return usage.Errorf("cannot read the model: %w", err)
	}
	if bytes.HasPrefix(m.data, []byte("\x93NUMPY")) {
		return usage.Errorf("%s: it is not a Seifert model but an array; name the model first", m.path)
	}
	var file pb.ModelFile
	var model pb.Model
	if proto.Unmarshal(m.data, &file) == nil && proto.Unmarshal(file.GetPayload(), &model) == nil {
		m.fit, m.version = model.GetSummary(), file.GetVersion()
	}
	return nil
}

// locate names the model in a complaint about it, and hands any other error to locateRow.
func (m *modelChoice) locate(err error, locateRow func(error) error) error {
	if fault, ok := errors.AsType[*client.InputError](err); ok && fault.Field == "model" {
		return usage.Errorf("%s%s: %s", m.path, m.stored, fault.Reason)
	}
	return invalidName(locateRow(err))
}
