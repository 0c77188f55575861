package fitflags

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/reflect/protoreflect"
)

type enum interface {
	~int32
	protoreflect.Enum
}

// Choice returns a flag for one of the API's enums, so that a new value needs no change here.
// BASE_MAP_FLOW_AXIS is spelled flow-axis, and the unspecified value auto.
func Choice[E enum](value *E, hidden ...E) pflag.Value {
	c := &choice[E]{value: value}
	values := E(0).Descriptor().Values()
	prefix := strings.TrimSuffix(string(values.ByNumber(0).Name()), "UNSPECIFIED")
	spelling := strings.NewReplacer(prefix+"UNSPECIFIED", "auto", prefix, "", "_", "-")
	for i := range values.Len() {
		if v := values.Get(i); !slices.Contains(hidden, E(v.Number())) {
			c.names = append(c.names, strings.ToLower(spelling.Replace(string(v.Name()))))
			c.values = append(c.values, E(v.Number()))
		}
	}
	return c
}

type choice[E enum] struct {
	value  *E
	names  []string
	values []E
}

func (c *choice[E]) Type() string { return strings.Join(c.names[1:], "|") }

func (c *choice[E]) String() string {
	if i := slices.Index(c.values, *c.value); i > 0 {
		return c.names[i]
	}
	return ""
}

func (c *choice[E]) Set(name string) error {
	i := slices.Index(c.names, strings.ToLower(name))
	if i < 0 {
		return fmt.Errorf("choose one of %s", strings.Join(c.names, ", "))
	}
	*c.value = c.values[i]
	return nil
}
