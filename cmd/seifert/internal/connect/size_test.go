package connect

import "testing"

func TestSize(t *testing.T) {
	for text, want := range map[string]Size{
		"512MiB": 512 << 20, "4GB": 4e9, "1.5G": 3 << 29, "2 kib": 2048, "1000": 1000,
		"": 0, "0": 0, "-1G": 0, "MiB": 0, "3 parsecs": 0, "1e30": 0, "NaN": 0, "NaN G": 0, "Inf B": 0,
	} {
		var got Size
		if err := got.Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q is %d, %v; want %d", text, got, err, want)
		}
		if printed := got.String(); want > 0 && (got.Set(printed) != nil || got != want) {
			t.Errorf("%d is printed as %q", want, printed)
		}
	}
}
