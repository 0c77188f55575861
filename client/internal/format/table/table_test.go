package table

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func read(t *testing.T, content string, opts Options) (rows, base *format.Array, err error) {
	return Read(t.Context(), formattest.Data(content), opts, formattest.Scratch(t), new(format.Remarks))
}

func check(t *testing.T, content string, opts Options, width int, want ...float64) {
	t.Helper()
	rows, _, err := read(t, content, opts)
	if err != nil {
		t.Errorf("%q: %v", content, err)
	} else if got := formattest.Values(t, rows); rows.Shape[0] != width || !slices.Equal(got, want) {
		t.Errorf("%q: got %v in rows of %d, want %v in rows of %d", content, got, rows.Shape[0], want, width)
	}
}

var spellings = []string{
	"0.5,-2\n1234.5,4\n",
	"\ufeffx,y\r\n0.5,-2\r\n\r\n,\r\n1234.5,4",
	"x;y\n0,5;-2\n1234,5;4\n",
	"x;y\n0,5;−2\n1.234,5;4\n",
	"x;y\n0,5;-2\n1\u00a0234,5;4\n",
	"sep=;\n0.5;-2\n1'234.5;4\n",
	"x\ty\n0,5\t-2\n1234,5\t4\n",
	"0.5\t\t-2\n1234.5\t4\n",
	"  0,5   -2,0\n  1234,5 4,0\n",
	"# made today\n# x y\n5.0D-1 -2 # a remark\n% another\n1.2345e3 +4\n",
	"0.5 , -2,\n1234.5 , 4,\n",
	"0.5|-2\n1234.5|4\n",
	`"x ""a""","y` + "\n" + `(mm)"` + "\n" + `"0.5", "-2"` + "\n" + `"1,234.5","4"`,
	`"0,5",-2` + "\n" + `"1234,5",4`,
	"Run 7, second try, 2024\n\nx,y\n(mm),(s)\n0.5,-2\n1234.5,4\n",
	"Results,\nx,y\n-,-\n0.5,-2\nx,y\n1234.5,4\n",
	",x,y\n7,0.5,-2\n3,1234.5,4\n",
	",0,1\n0,0.5,-2\n1,1234.5,4\n",
	"id,400,410\n17,0.5,-2\n18,1234.5,4\n",
	"x y\n\"1\" 0.5 -2\n\"2\" 1234.5 4\n",
	"x,y\n0.5,-2,\n1234.5,4,\n",
	"name\tx\tday\ty\ncell 1\t0.5\t2024-01-02\t-2\ncell 2\t1234.5\t2024-01-03\t4\n",
	"x,y,note\n0.5,-2,a;b\n1234.5,4\n",
	"```\n０.５,-2\n1234.5,4\n```\n",
}

func TestSpellings(t *testing.T) {
	for _, content := range spellings {
		check(t, content, Options{}, 2, 0.5, -2, 1234.5, 4)
	}
}

func TestEvidenceAndOptions(t *testing.T) {
	check(t, "1,5\n2,25\n", Options{Decimal: ','}, 1, 1.5, 2.25)
	check(t, "1,5\n2,25\n", Options{Delimiter: ','}, 2, 1, 5, 2, 25)
	check(t, "x,y\n1,5\n2,25\n", Options{}, 2, 1, 5, 2, 25)
	check(t, "1,5\n2,05\n", Options{}, 1, 1.5, 2.05)
	check(t, "1,234;5\n0,125;6\n", Options{}, 2, 1.234, 5, 0.125, 6)
	check(t, "1,234;5\n", Options{Decimal: '.'}, 2, 1234, 5)
	check(t, "1.234,5.678\n", Options{}, 2, 1.234, 5.678)
	check(t, "0,1,2\n0.5,3,4\n", Options{}, 3, 0.5, 3, 4)
	check(t, "0,1,2\n0.5,3,4\n", Options{Header: "no"}, 3, 0, 1, 2, 0.5, 3, 4)
	check(t, "0\n0.5\n", Options{}, 1, 0, 0.5)
	check(t, "0\n0.5\n", Options{Header: "yes"}, 1, 0.5)
	check(t, "1 0.5\n2 0.5\n3 0.5\n4 0.5\n", Options{}, 1, 0.5, 0.5, 0.5, 0.5)
	check(t, "Angles\n\"\"\nRate: 100 Hz, 2024\nDate,2024\ntheta\n0.5\n1.5\n", Options{}, 1, 0.5, 1.5)
}

func TestBaseColumns(t *testing.T) {
	rows, base, err := read(t, "id,Phi,x,theta\n1,0.1,5,0.2\n2,0.3,6,0.4\n", Options{BaseColumns: []string{"4", "phi"}})
	if err != nil {
		t.Fatal(err)
	}
	if x, b := formattest.Values(t, rows), formattest.Values(t, base); !slices.Equal(x, []float64{5, 6}) || !slices.Equal(b, []float64{0.2, 0.1, 0.4, 0.3}) {
		t.Errorf("got rows %v over %v", x, b)
	}
	_, _, err = read(t, "x,y\n0.5,1\n", Options{BaseColumns: []string{"z"}})
	formattest.WantError(t, err, `no base column "z" among "x", "y"`)
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{
		"1,5\n2,25\n":             `line 1: "1,5" may be two columns`,
		"1,234;5\n6,789;1\n":      `line 1, column 1: "1,234" may have decimals or thousands`,
		"1.234;5\n6.789;1\n":      "may have decimals or thousands",
		"0,5;1\n0.5;1\n":          "line 2, column 1: \"0.5\" has the decimal mark '.'",
		"x,y\n0.5,\n1.5,2\n":      `line 2, column 2 ("y"): the cell is empty`,
		"x\n\"\"\n1.5\n":          "line 2, column 1",
		"NA,NA\n0.5,1\n":          "line 1, column 1: the value is missing",
		"0.5,1\n#N/A,2\n":         "line 2, column 1: the value is missing",
		"0.5,1.x\n1.5,2\n":        `line 1, column 2: "1.x" is not a number`,
		"x,y\n0.5,12%\n1.5,13%\n": `"12%" is not a number`,
		"0.5,1\n1.5,2,3\n2.5,4\n": "line 2: it has 3 columns, but the table has 2",
		"2 3\n0.5 1 2\n1.5 2 3\n": "line 1: it has 2 columns",
		"a,0.5\nb,1.5\nTotal,2\n": "line 3, column 1: the row \"Total\"",
		"0.5,\"1\n1.5,2\n":        "line 1: a quote is never closed",
		"x,y\n":                   "no rows of numbers",
		"ELF\x00\x00\x00":         "not text",
	} {
		_, _, err := read(t, content, Options{})
		formattest.WantError(t, err, want)
	}
}

func TestAnySpellingOfAnyTable(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		width, height := rapid.IntRange(2, 5).Draw(r, "width"), rapid.IntRange(1, 6).Draw(r, "height")
		values := rapid.SliceOfN(rapid.Float64Range(-1e6, 1e6), width*height, width*height).Draw(r, "values")
		dialect := rapid.SampledFrom([]string{",.", ";.", ";,", "\t.", "\t,", " .", " ,"}).Draw(r, "dialect")
		lines := rapid.SampledFrom([][]string{nil, {"A title", ""}}).Draw(r, "title")
		if rapid.Bool().Draw(r, "header") {
			lines = append(slices.Clone(lines), strings.Join(strings.Split("abcde"[:width], ""), dialect[:1]))
		}
		for row := range slices.Chunk(values, width) {
			var cells []string
			for _, v := range row {
				cells = append(cells, strings.Replace(strconv.FormatFloat(v, 'e', 17, 64), ".", dialect[1:], 1))
			}
			lines = append(slices.Clone(lines), strings.Join(cells, dialect[:1]))
		}
		check(t, strings.Join(lines, rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(r, "end")), Options{}, width, values...)
	})
}

func FuzzRead(f *testing.F) {
	seeds := [][]byte{formattest.Fixture(f, "german.csv")}
	for _, content := range spellings {
		seeds = append(seeds, []byte(content))
	}
	formattest.Fuzz(f, 16<<10, func(t *testing.T, data *io.SectionReader) {
		for _, opts := range []Options{{}, {BaseColumns: []string{"2", "x"}, Header: "yes"}} {
			if rows, _, err := Read(t.Context(), data, opts, formattest.Scratch(t), new(format.Remarks)); err == nil {
				formattest.Values(t, rows)
			}
		}
	}, seeds...)
}
