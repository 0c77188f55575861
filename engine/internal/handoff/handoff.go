// Package handoff encodes the results of passes, which carry work between the processes of one run. The
// bytes are not for keeping, and a reader takes only its own version.
package handoff

import (
	"bytes"
	"encoding/gob"

	"seifert/engine/internal/fault"
)

// version is the first byte.
const version = 2

// Marshal encodes a value of plain data.
func Marshal(value any) ([]byte, error) {
	buffer := bytes.NewBuffer([]byte{version})
	err := gob.NewEncoder(buffer).Encode(value)
	return buffer.Bytes(), err
}

// Unmarshal is the inverse of Marshal. name says what the value is, for an error.
func Unmarshal(name string, data []byte, value any) error {
	if len(data) == 0 || data[0] != version {
		return fault.Field(name, "it was not written by this version")
	}
	if err := gob.NewDecoder(bytes.NewReader(data[1:])).Decode(value); err != nil {
		return fault.Field(name, "it is damaged: %v", err)
	}
	return nil
}
