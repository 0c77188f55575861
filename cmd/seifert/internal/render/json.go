// Package render shows results: as JSON for programs, and as text and a progress bar for people.
package render

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// JSON prints a message with the API's own field names, in the order of their declaration. It differs
// from protojson in that its bytes are stable and its 64-bit integers are numbers. A field is left out
// only if it is optional, or a message, and absent.
func JSON(message proto.Message) []byte {
	var compact, indented bytes.Buffer
	writeMessage(&compact, message.ProtoReflect())
	_ = json.Indent(&indented, compact.Bytes(), "", "  ") // it fails only on what is not JSON
	return append(indented.Bytes(), '\n')
}

func writeMessage(out *bytes.Buffer, message protoreflect.Message) {
	out.WriteByte('{')
	separator := ""
	for fields, i := message.Descriptor().Fields(), 0; i < fields.Len(); i++ {
		field := fields.Get(i)
		if field.HasPresence() && !message.Has(field) {
			continue
		}
		out.WriteString(separator + `"` + field.TextName() + `":`)
		writeValue(out, named(field, message.Get(field)))
		separator = ","
	}
	out.WriteByte('}')
}

// named gives the value of an enum by its name, if this version knows one.
func named(field protoreflect.FieldDescriptor, value protoreflect.Value) protoreflect.Value {
	if number, ok := value.Interface().(protoreflect.EnumNumber); ok {
		if known := field.Enum().Values().ByNumber(number); known != nil {
			return protoreflect.ValueOfString(string(known.Name()))
		}
	}
	return value
}

func writeValue(out *bytes.Buffer, value protoreflect.Value) {
	switch v := value.Interface().(type) {
	case protoreflect.Message:
		writeMessage(out, v)
	case protoreflect.List:
		out.WriteByte('[')
		for i := range v.Len() {
			out.WriteString(strings.Repeat(",", min(i, 1)))
			writeValue(out, v.Get(i))
		}
		out.WriteByte(']')
	case float64:
		writeScalar(out, spelled(v))
	default:
		writeScalar(out, v)
	}
}

// spelled gives protojson's strings for the numbers that JSON lacks.
func spelled(x float64) any {
	switch {
	case math.IsNaN(x):
		return "NaN"
	case math.IsInf(x, 1):
		return "Infinity"
	case math.IsInf(x, -1):
		return "-Infinity"
	}
	return x
}

func writeScalar(out *bytes.Buffer, value any) {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // a string, a bool or a finite number
}
