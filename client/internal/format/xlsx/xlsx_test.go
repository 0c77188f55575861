package xlsx

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

// Package input compares the values with those of openpyxl.

// read makes a workbook of one sheet with the given rows, and reads it.
func read(t *testing.T, rows string) (text string, warnings []string, err error) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"_rels/.rels":     `<Relationships/>`,
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/>
			<Relationship Type="x/sharedStrings" Target="t.xml"/><Relationship Type="x/styles" Target="f.xml"/></Relationships>`,
		"xl/t.xml": `<sst><si><r><t>a</t></r><r><t>b</t></r><rPh><t>sound</t></rPh></si></sst>`,
		"xl/f.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0\m"/><numFmt numFmtId="165" formatCode="[h]"/></numFmts>
			<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
		"xl/s.xml": "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
	} {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(part, content)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	var remarks format.Remarks
	table, err := Read(t.Context(), formattest.Data(file.Bytes()), "", formattest.Scratch(t), &remarks)
	if err != nil {
		return "", nil, err
	}
	raw, err := io.ReadAll(table)
	return string(raw), remarks.Warnings, err
}

const everyKind = `<row r="2"><c t="s"><v>0</v></c><c r="C2" t="inlineStr"><is><t>c</t></is></c></row>
	<row><c s="1"><v>1.5</v></c><c s="2"><v>2</v></c></row>
	<row r="5"><c><f>1/0</f></c><c t="e"><v>#N/A</v></c><c t="b"><v>1</v></c></row>`

func TestCellsKeepTheirPlaces(t *testing.T) {
	text, warnings, err := read(t, everyKind)
	if want := "\n\"ab\"\t\t\"c\"\n1.5\t\"a date or time\"\t\n\n\t\"#N/A\"\t1\n"; text != want || err != nil {
		t.Errorf("got %q, %v; want %q", text, err, want)
	}
	if !strings.Contains(strings.Join(warnings, ""), "cell A5") {
		t.Errorf("got warnings %q", warnings)
	}
}

func TestDamageIsRefused(t *testing.T) {
	for _, rows := range []string{
		`<row><c><v>1</v></c></row><row><c><v>2</c></row>`, `<row r="2"/><row r="1"/>`, `<row><c r="B1"/><c r="A1"/></row>`, `<row><c t="s"><v>7</v></c></row>`,
	} {
		_, _, err := read(t, rows)
		formattest.WantError(t, err, `sheet "S": it is damaged`)
	}
}

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, 128<<10, func(t *testing.T, data *io.SectionReader) {
		_, _ = Read(t.Context(), data, "", formattest.Scratch(t), new(format.Remarks))
	}, formattest.Fixture(f, "stacks/book.xlsx"))
}

// FuzzSheet gets past the checksums of the archive, which stop most changes to a whole file.
func FuzzSheet(f *testing.F) {
	formattest.Fuzz(f, 8<<10, func(t *testing.T, data *io.SectionReader) {
		rows, _ := io.ReadAll(data)
		_, _, _ = read(t, string(rows))
	}, []byte(everyKind))
}
