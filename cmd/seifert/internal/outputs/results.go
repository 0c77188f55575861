package outputs

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

const (
	summaryFile        = "summary.json"
	modelFile          = "model.pb"
	reportFile         = "report.html"
	coordinatesFile    = "coordinates.npy"
	baseFile           = "base.npy"
	framesFile         = "frames.npy"
	classifyingMapFile = "classifying_map.npy"
	scoreFile          = "score.npy"
	fiberAngleFile     = "fiber_angle.npy"
	nearCutFile        = "near_cut.npy"
	tableFile          = "coordinates.csv"
)

var rowFiles = []string{coordinatesFile, baseFile, scoreFile, fiberAngleFile, nearCutFile, framesFile, classifyingMapFile, tableFile}

// Flags says what to write.
type Flags struct {
	Dir                                     string
	CSV, Frames, ClassifyingMap, FiberAngle bool
}

// Register adds the flags.
func (f *Flags) Register(flags *pflag.FlagSet) {
	flags.StringVar(&f.Dir, "out", "", "write the results to `DIR`")
	flags.BoolVar(&f.CSV, "csv", false, "also write "+tableFile+", with each row's source")
	flags.BoolVar(&f.FiberAngle, "fiber-angle", false, "also write "+fiberAngleFile+" and "+nearCutFile+": one angle for each row, to plot over the base")
	flags.BoolVar(&f.Frames, "frames", false, "also write a bundle map's "+framesFile)
	flags.BoolVar(&f.ClassifyingMap, "classifying-map", false, "also write a bundle map's "+classifyingMapFile)
}

// Check refuses to be asked for files with nowhere to put them.
func (f *Flags) Check() error {
	if f.Dir == "" && *f != (Flags{}) {
		return usage.Errorf("--csv, --fiber-angle, --frames and --classifying-map need --out")
	}
	return nil
}

// Warnings says so if the results would go into a folder that is read as an input, and so become part of it.
func (f *Flags) Warnings(inputs []string) []string {
	if !sameAsAny(f.Dir, inputs) {
		return nil
	}
	return []string{"--out is the input folder " + f.Dir + ", so a later fit of that folder would read these results as samples"}
}

// Extras is what the server must send for the files. The table has the fiber angles of images that turn.
func (f *Flags) Extras() *pb.Extras {
	return &pb.Extras{Base: true, Scores: true, FiberAngles: f.FiberAngle || f.CSV, Frames: f.Frames, ClassifyingMap: f.ClassifyingMap}
}

// Report draws report.html from the events of a fit.
type Report interface {
	Observe(*pb.FitResponse) error
	Write(io.Writer) error
}

// Results writes the results of one call as they come.
type Results struct {
	folder *Folder
	arrays []*arrayFile
	table  *table
	report Report
}

// OpenFit prepares for a fit's files. The report may be nil.
func (f *Flags) OpenFit(set *arrayfiles.Set, report Report) (*Results, error) {
	return f.open(set, report, slices.Concat([]string{summaryFile}, rowFiles, []string{modelFile, reportFile}))
}

// OpenTransform prepares for the files that hold a result for each row.
func (f *Flags) OpenTransform(set *arrayfiles.Set) (*Results, error) {
	if exists(filepath.Join(f.Dir, summaryFile)) {
		return nil, usage.Errorf("--out would replace the coordinates of the fit in %s; choose another folder", f.Dir)
	}
	return f.open(set, nil, slices.Clone(rowFiles))
}

func (f *Flags) open(set *arrayfiles.Set, report Report, owned []string) (*Results, error) {
	folder, err := NewFolder(f.Dir, owned...)
	if err != nil {
		return nil, err
	}
	if sameAsAny(folder.Path(baseFile), set.Files("base")) { // as after "sample --out DIR": it holds the base already
		folder.owned = slices.DeleteFunc(folder.owned, func(name string) bool { return name == baseFile })
	}
	for _, name := range folder.owned {
		if sameAsAny(folder.Path(name), set.Files("")) {
			return nil, usage.Errorf("--out would replace the input %s; choose another folder", folder.Path(name))
		}
	}
	// Inputs go by this name too. Even a run that was killed leaves its model beside its own base.
	earlier := folder.rerun || exists(folder.Path(modelFile))
	if path := folder.Path(baseFile); !earlier && slices.Contains(folder.owned, baseFile) && exists(path) {
		return nil, usage.Errorf("--out would replace %s, which is no earlier result; give it as --base, or choose another folder", path)
	}
	r := &Results{folder: folder, report: report}
	for _, a := range []*arrayFile{
		{name: coordinatesFile, piece: (*pb.Coordinates).GetValues},
		{name: baseFile, piece: (*pb.Coordinates).GetBase},
		{name: framesFile, piece: (*pb.Coordinates).GetFrames},
		{name: classifyingMapFile, piece: (*pb.Coordinates).GetClassifyingMap},
		{name: scoreFile, piece: (*pb.Coordinates).GetScores},
		{name: fiberAngleFile, piece: (*pb.Coordinates).GetFiberAngles},
		{name: nearCutFile, piece: nearCut},
	} {
		wanted := f.FiberAngle || a.name != fiberAngleFile && a.name != nearCutFile // the report asks for them too
		if a.rows = set.Rows(); wanted && slices.Contains(folder.owned, a.name) {
			r.arrays = append(r.arrays, a)
		}
	}
	if f.CSV {
		r.table = &table{origin: set.Origin, angles: f.FiberAngle}
	}
	return r, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func sameAsAny(path string, others []string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(others, func(other string) bool {
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	})
}

// Event takes the next event of a fit, with the model whole.
func (r *Results) Event(event *pb.FitResponse) error {
	if r.report != nil {
		if err := r.report.Observe(event); err != nil {
			return err
		}
	}
	switch e := event.GetEvent().(type) {
	case *pb.FitResponse_Summary:
		r.ForFit(e.Summary)
		return r.folder.WriteFile(summaryFile, render.JSON(e.Summary))
	case *pb.FitResponse_Coordinates:
		return r.Coordinates(e.Coordinates)
	case *pb.FitResponse_Model:
		return r.folder.WriteFile(modelFile, e.Model.GetData())
	}
	return nil
}

// ForFit tells which fit the coordinates will come from.
func (r *Results) ForFit(s *pb.Summary) {
	if r.table != nil && s.GetSettings().GetAction() == "rotation" {
		r.table.angles = true
	}
}

// Coordinates takes the results for the next rows.
func (r *Results) Coordinates(chunk *pb.Coordinates) error {
	for _, a := range r.arrays {
		if err := a.add(r.folder, a.piece(chunk)); err != nil {
			return err
		}
	}
	if r.table != nil {
		return r.table.add(r.folder, chunk)
	}
	return nil
}

// Commit finishes the files and puts them in place. It returns their names.
func (r *Results) Commit() ([]string, error) {
	for _, a := range r.arrays {
		if err := a.close(); err != nil {
			return nil, err
		}
	}
	if r.report != nil {
		r.folder.startSyncs() // the disk works while the report is drawn
		w, err := r.folder.Create(reportFile)
		if err == nil {
			err = r.report.Write(w)
		}
		if err != nil {
			return nil, err
		}
	}
	return r.folder.Commit()
}

// Discard undoes whatever has not been committed.
func (r *Results) Discard() { r.folder.Discard() }
