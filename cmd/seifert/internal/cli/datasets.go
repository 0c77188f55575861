package cli

import "github.com/spf13/cobra"

// datasetCommands returns the commands that work on a server's datasets.
func datasetCommands() []*cobra.Command { return nil }
