package codec

import "testing"

func TestHandMadeStreams(t *testing.T) {
	for _, c := range []struct {
		codec        Codec
		stored, want string
	}{
		{PackBits, "\xfea\x80\x01bc\xffd", "aaabcdd"},
		{LZF, "\x01ab\x20\x01\xe0\x01\x00", "ababa" + "aaaaaaaaaa"},
	} {
		got := make([]byte, 32)
		if n, err := c.codec.Decode(got, []byte(c.stored)); err != nil || string(got[:n]) != c.want {
			t.Errorf("%s: got %q, %v", c.codec.Name, got[:n], err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\x01ab\x20\x01\xe0\x01\x00"))
	f.Fuzz(func(t *testing.T, stored []byte) {
		for _, c := range []Codec{PackBits, LZF} {
			if n, _ := c.Decode(make([]byte, 1000), stored); int64(n) > c.Ratio*int64(len(stored)) {
				t.Errorf("%s unpacked %d bytes to %d", c.Name, len(stored), n)
			}
		}
	})
}
