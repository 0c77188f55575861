package npz

import (
	"io"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func TestRefusals(t *testing.T) {
	stored, damaged := formattest.Fixture(t, "stored.npz"), formattest.Fixture(t, "deflated.npz")
	damaged[160] ^= 0x10
	for _, c := range []struct {
		content   []byte
		key, want string
	}{
		{stored, "", `2 arrays ("images", "other")`},
		{stored, "absent", `no array "absent", only "images", "other"`},
		{stored[:300], "images", "truncated"},
		{damaged, "", `array "arr_0"`},
	} {
		_, err := Read(t.Context(), formattest.Data(c.content), c.key, formattest.Scratch(t), new(format.Remarks))
		formattest.WantError(t, err, c.want)
	}
}

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, 32<<10, func(t *testing.T, data *io.SectionReader) {
		for _, key := range []string{"", "images"} {
			if array, err := Read(t.Context(), data, key, formattest.Scratch(t), new(format.Remarks)); err == nil {
				formattest.Values(t, array)
			}
		}
	}, formattest.Fixture(f, "stored.npz"), formattest.Fixture(f, "deflated.npz"))
}
