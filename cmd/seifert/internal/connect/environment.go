package connect

import (
	"os"
	"strings"

	"github.com/spf13/pflag"

	"seifert/cmd/seifert/internal/usage"
)

// FromEnvironment sets each flag that the command line left out from its variable, if that is not empty:
// --data-dir from SEIFERT_DATA_DIR.
func FromEnvironment(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		name := "SEIFERT_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
		if value := os.Getenv(name); value != "" && !flag.Changed && err == nil {
			if flag.Changed, err = true, flag.Value.Set(value); err != nil {
				err = usage.Errorf("%s: %w", name, err)
			}
		}
	})
	return err
}
