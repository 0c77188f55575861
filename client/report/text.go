package report

import (
	"fmt"
	"strconv"
	"strings"
)

// count writes a number with its noun, as in "1 set" or "5,000 rows".
func count[T int | int32 | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func grouped[T int | int32 | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0 && n > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

func degrees(turns float64) string { return fmt.Sprintf("%.0f°", 360*turns) }

// clipped makes a string from outside fit for the page: valid, and of bounded length.
func clipped(s string) string {
	const most = 1000
	if len(s) > most {
		s = strings.ToValidUTF8(s[:most], "") + "…"
	}
	return strings.ToValidUTF8(s, "\uFFFD")
}

// typeset turns the ASCII of a space's name into the signs that it stands for.
func typeset(name string) string {
	return strings.NewReplacer("^1", "¹", "^2", "²", "^3", "³", " x ", " × ").Replace(clipped(name))
}

func sentences(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}
