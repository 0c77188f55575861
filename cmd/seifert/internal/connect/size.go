package connect

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
)

// Size is a flag that counts bytes. A lone K, M, G or T is binary, as it is to Slurm.
type Size int64

var units = map[string]float64{
	"": 1, "b": 1,
	"kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
	"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
}

// Type names the value in help texts.
func (s *Size) Type() string { return "SIZE" }

func (s *Size) String() string {
	number, unit := int64(*s), ""
	for _, larger := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if number == 0 || number%1024 != 0 {
			break
		}
		number, unit = number/1024, larger
	}
	return strconv.FormatInt(number, 10) + unit
}

// Set parses a size such as 512MiB or 1.5GB.
func (s *Size) Set(text string) error {
	digits := strings.TrimRightFunc(text, unicode.IsLetter)
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	bytes := number * units[strings.ToLower(text[len(digits):])]
	if valid := err == nil && bytes >= 1 && bytes <= 1<<60; !valid {
		return errors.New("give a positive size, such as 512MiB or 4GB")
	}
	*s = Size(bytes)
	return nil
}
