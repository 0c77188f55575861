// Package xlsx turns one sheet of an Excel workbook (Office Open XML, ECMA-376) into a text table, so
// that sheets and CSV files are understood by the same rules. It parses the XML itself, because the
// streaming readers of the Go libraries for this format stop at damaged XML without an error, which
// would lose rows silently.
package xlsx

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/seekable"
)

// workbook is an open file, with what the cells of its sheets refer to.
type workbook struct {
	archive *zip.Reader
	strings []string
	isDate  []bool // for each style
}

// relationships is a part that lists the parts to which another one refers.
type relationships struct {
	List []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

// Read returns the sheet called name as tab-separated text, with a line for each row from the first
// on. An empty name means the only visible sheet that holds numbers.
func Read(ctx context.Context, data *io.SectionReader, name string, scratch *seekable.Scratch, remarks *format.Remarks) (*io.SectionReader, error) {
	archive, err := zip.NewReader(data, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is ever written out
		return nil, fmt.Errorf("truncated, or not an Excel workbook: %w", err)
	}
	w := &workbook{archive: archive}
	sheets, err := w.readContents()
	if err != nil {
		return nil, err
	}
	var chosen []sheet
	var all, names []string
	for _, s := range sheets {
		all = append(all, s.Name)
		if name == "" && s.State != "" && s.State != "visible" || name != "" && !strings.EqualFold(name, s.Name) {
			continue
		}
		if err := w.measure(ctx, &s); err != nil {
			return nil, format.Within(fmt.Sprintf("sheet %q", s.Name), err)
		}
		if s.hasNumbers || name != "" || len(sheets) == 1 {
			chosen, names = append(chosen, s), append(names, s.Name)
		}
	}
	switch {
	case len(chosen) > 1:
		return nil, fmt.Errorf("%d sheets hold numbers (%s): choose one as FILE:NAME", len(names), format.List(names))
	case len(chosen) == 0 && name != "":
		return nil, fmt.Errorf("it has no sheet %q, only %s", name, format.List(all))
	case len(chosen) == 0:
		return nil, errors.New("no visible sheet holds numbers")
	}
	s := chosen[0]
	remarks.Notef("sheet %q of an Excel workbook that has %s; its rows are called lines", s.Name, format.List(all))
	if s.uncomputed != "" {
		remarks.Warnf("formulas, as in cell %s, were saved without their values and count as empty: open the workbook in a spreadsheet program and save it", s.uncomputed)
	}
	spool := scratch.NewSpool(ctx)
	if err := w.writeText(ctx, spool, s, data.Size()); err != nil {
		return nil, format.Within(fmt.Sprintf("sheet %q", s.Name), err)
	}
	return spool.Reader(), nil
}

// readContents lists the worksheets, and reads the strings and styles that they share.
func (w *workbook) readContents() ([]sheet, error) {
	var root, parts relationships
	if err := w.decode("_rels/.rels", &root); err != nil {
		return nil, err
	}
	main := "xl/workbook.xml"
	for _, r := range root.List {
		if path.Base(r.Type) == "officeDocument" {
			main = resolve("", r.Target)
		}
	}
	var book struct {
		Sheets []sheet `xml:"sheets>sheet"`
	}
	if err := w.decode(main, &book); err != nil {
		return nil, err
	}
	folder := path.Dir(main)
	if err := w.decode(path.Join(folder, "_rels", path.Base(main)+".rels"), &parts); err != nil {
		return nil, err
	}
	worksheets := map[string]string{}
	for _, r := range parts.List {
		var err error
		switch part := resolve(folder, r.Target); path.Base(r.Type) {
		case "worksheet":
			worksheets[r.ID] = part
		case "sharedStrings":
			err = w.readStrings(part)
		case "styles":
			err = w.readStyles(part)
		}
		// A part that is listed but absent does no harm until a cell needs it.
		if err != nil && !errors.Is(err, errNoPart) {
			return nil, err
		}
	}
	for i, s := range book.Sheets {
		book.Sheets[i].part = worksheets[s.ID]
	}
	return slices.DeleteFunc(book.Sheets, func(s sheet) bool { return s.part == "" }), nil
}

func resolve(folder, target string) string {
	if absolute, ok := strings.CutPrefix(target, "/"); ok {
		return absolute
	}
	return path.Join(folder, target)
}

var errNoPart = errors.New("not an Excel workbook, or a damaged one: it lacks the part")

func (w *workbook) open(part string) (io.ReadCloser, error) {
	for _, member := range w.archive.File {
		if strings.EqualFold(strings.ReplaceAll(member.Name, `\`, "/"), part) {
			return member.Open()
		}
	}
	return nil, fmt.Errorf("%w %q", errNoPart, part)
}

// decode reads a whole part into memory.
func (w *workbook) decode(part string, into any) error {
	const most = 256 << 20
	r, err := w.open(part)
	if err != nil {
		return err
	}
	defer r.Close()
	limited := &io.LimitedReader{R: r, N: most}
	err = xml.NewDecoder(limited).Decode(into)
	switch {
	case limited.N == 0:
		return format.Errorf(part, "it unpacks to more than %d MiB: save the sheet as CSV", most>>20)
	case err != nil:
		return format.Errorf(part, "it is damaged: %w", err)
	}
	return nil
}

// richText is a string, which may be cut into runs of different styles.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string { return t.Plain + strings.Join(t.Runs, "") }

func (w *workbook) readStrings(part string) error {
	var table struct {
		Items []richText `xml:"si"`
	}
	err := w.decode(part, &table)
	w.strings = w.strings[:0]
	for _, item := range table.Items {
		w.strings = append(w.strings, item.String())
	}
	return err
}

// literals matches the parts of a number format that show no digits: quoted and escaped text, and
// brackets other than those of an elapsed time.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hmsHMS][^\]]*\]`)

func (w *workbook) readStyles(part string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Cells   []numberFormat `xml:"cellXfs>xf"`
	}
	err := w.decode(part, &styles)
	custom := map[int]bool{}
	for _, f := range styles.Formats {
		custom[f.ID] = strings.ContainsAny(literals.ReplaceAllString(f.Code, ""), "dmyhsDMYHS")
	}
	w.isDate = w.isDate[:0]
	for _, style := range styles.Cells {
		isDate, ok := custom[style.ID]
		if id := style.ID; !ok { // the built-in formats of dates and times, with the East Asian ones
			isDate = 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58
		}
		w.isDate = append(w.isDate, isDate)
	}
	return err
}
