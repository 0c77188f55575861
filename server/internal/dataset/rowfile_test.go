package dataset

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// tape is a file in memory that is written in order.
type tape []byte

func (t *tape) WriteAt(data []byte, at int64) (int, error) {
	*t = append((*t)[:at], data...)
	return len(data), nil
}

// encode returns the file of the given rows.
func encode(t testing.TB, f rowFile, rows []byte) []byte {
	file := tape(f.header())
	must(t, f.write(&file, 0, [][]byte{rows}))
	return file
}

func decode(f rowFile, data []byte, rows int64) (sound []byte, err error) {
	if err := f.checkHeader(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	dst := make([]byte, rows*f.rowBytes)
	n, err := f.read(bytes.NewReader(data), dst, 0)
	return dst[:n*f.rowBytes], err
}

func counting(n int64) []byte {
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(i % 251)
	}
	return data
}

func TestEveryFlipAndCutIsFound(t *testing.T) {
	f, rows := rowFile{id: 1, rowBytes: 8}, counting(40)
	data := encode(t, f, rows)
	for at := range data {
		want := rows[:max(at-headerBytes, 0)/12*8]
		broken := [][]byte{data[:at]}
		for bit := range 8 {
			broken = append(broken, slices.Clone(data))
			broken[bit+1][at] ^= 1 << bit
		}
		for i, file := range broken {
			if got, err := decode(f, file, 5); err == nil || !bytes.Equal(got, want) || at > 0 && status.Code(err) != codes.DataLoss {
				t.Errorf("fault %d at byte %d: got %d sound bytes and %v, want %d", i, at, len(got), err, len(want))
			}
		}
	}
	swapped := slices.Concat(data[:32], data[44:56], data[32:44], data[56:])
	if _, err := decode(f, swapped, 5); status.Code(err) != codes.DataLoss {
		t.Errorf("rows that changed places gave %v", err)
	}
}

func TestRowsAroundTheSizeOfABlock(t *testing.T) {
	for _, rowBytes := range []int64{blockBytes / 2, blockBytes - sumBytes, blockBytes} {
		f, rows := rowFile{rowBytes: rowBytes}, counting(3*rowBytes)
		data := encode(t, f, rows)
		if got, err := decode(f, data, 3); err != nil || !bytes.Equal(got, rows) {
			t.Errorf("rows of %d bytes: %v", rowBytes, err)
		}
		for _, cut := range []int{1, sumBytes, 100} {
			if got, err := decode(f, data[:len(data)-cut], 3); status.Code(err) != codes.DataLoss || !bytes.Equal(got, rows[:2*rowBytes]) {
				t.Errorf("rows of %d bytes, less %d: got %d bytes and %v", rowBytes, cut, len(got), err)
			}
		}
	}
}

// Whatever the reader accepts must be what the writer makes of those rows.
func FuzzRowFile(fuzz *testing.F) {
	stored, err := os.ReadFile("testdata/v1/files/1-0.rows")
	must(fuzz, err)
	fuzz.Add(stored, uint8(7), uint8(6))
	fuzz.Add(stored[:50], uint8(7), uint8(2))
	fuzz.Fuzz(func(t *testing.T, data []byte, width, rows uint8) {
		f := rowFile{id: 1, rowBytes: int64(width) + 1}
		sound, err := decode(f, data, int64(rows))
		if whole := int64(len(sound)) == int64(rows)*f.rowBytes; err == nil && !whole || err != nil && whole && rows > 0 {
			t.Fatalf("%d bytes of %d rows came with %v", len(sound), rows, err)
		}
		if len(sound) > 0 && !bytes.HasPrefix(data, encode(t, f, sound)) {
			t.Fatal("it accepted what was never written")
		}
	})
}
