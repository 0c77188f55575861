package npy

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"seifert/client/internal/format"
)

// Records is an array of one axis whose elements have named fields.
type Records struct {
	Fields map[string]Field
	// Count is the number of records, and Size the bytes in each. Data holds one after another.
	Count, Size int
	Data        *io.SectionReader
}

// Field is one named part of a record.
type Field struct {
	// Number is zero for a field that holds no real numbers.
	Number format.Number
	// Text says that the field is a string of bytes, padded with zeros.
	Text bool
	// Offset and Size are in bytes. Count is the number of values.
	Offset, Size, Count int
}

var (
	fieldList  = regexp.MustCompile(`['"]descr['"]\s*:\s*\[([^\]]*)\]`)
	fieldEntry = regexp.MustCompile(`^\s*\(\s*u?['"]([^'"]*)['"]\s*,\s*u?['"]([<>|=]?([A-Za-z])(\d*))['"]\s*(?:,\s*\(([^()]*)\)\s*)?\)\s*,?\s*`)
)

// maxRecord bounds the bytes in a record.
const maxRecord = 1 << 20

// ReadRecords returns the structured array in data.
func ReadRecords(data *io.SectionReader) (*Records, error) {
	text, end, err := headerText(data)
	if err != nil {
		return nil, err
	}
	list, shape := fieldList.FindStringSubmatch(text), shapeEntry.FindStringSubmatch(text)
	if list == nil || shape == nil {
		return nil, format.Errorf("header", "the array has no named fields")
	}
	r := &Records{Fields: map[string]Field{}}
	for rest := list[1]; rest != ""; {
		entry := fieldEntry.FindStringSubmatch(rest)
		if entry == nil {
			return nil, format.Errorf("header", "%.60q does not describe a field", rest)
		}
		field, err := parseField(entry[2], entry[3], entry[4], entry[5])
		if err != nil || r.Size+field.Size > maxRecord {
			return nil, format.Errorf("header", "the field %.60q has the type %.20q, which cannot be read", entry[1], entry[2])
		}
		field.Offset, r.Size, rest = r.Size, r.Size+field.Size, rest[len(entry[0]):]
		r.Fields[entry[1]] = field
	}
	if r.Count, err = product(shape[1], 1<<31-1); err != nil || r.Size == 0 {
		return nil, format.Errorf("header", "(%.60s) is not a number of records of %d bytes", shape[1], r.Size)
	}
	need := int64(r.Count) * int64(r.Size)
	if need > data.Size()-end {
		return nil, format.Errorf("header", "truncated: %d records need %d bytes, but there are %d", r.Count, need, data.Size()-end)
	}
	r.Data = io.NewSectionReader(data, end, need)
	return r, nil
}

func parseField(descr, letter, width, shape string) (f Field, err error) {
	size, err := strconv.Atoi(width) // pickled objects have no width, and are refused here
	if err != nil || size > maxRecord || letter == "O" {
		return f, fmt.Errorf("%q has no fixed width", descr)
	}
	if letter == "U" {
		size *= 4
	}
	if f.Count, err = product(shape, maxRecord); err != nil {
		return f, err
	}
	f.Text, f.Size = letter == "S", size*f.Count
	if number, err := parseDescr(descr); err == nil {
		f.Number = number
	}
	return f, nil
}

// product multiplies the sizes of a shape, up to a bound.
func product(shape string, most int) (int, error) {
	count := 1
	for _, word := range strings.Fields(strings.ReplaceAll(shape, ",", " ")) {
		n, err := strconv.ParseUint(strings.TrimSuffix(word, "L"), 10, 31)
		if count *= int(n); err != nil || count > most {
			return 0, fmt.Errorf("(%.60s) is not a shape", shape)
		}
	}
	return count, nil
}
