package review

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/draw/report"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
)

// The statuses of a file in a diff.
const (
	Same       = "same"
	Changed    = "changed"
	Added      = "added"
	Removed    = "removed"
	Unreadable = "unreadable"
)

// A Pair is the two versions of a file. One is nil if the file is new or gone.
type Pair struct {
	Name          string
	Before, After *File
}

// Pairs matches the files of two sources. A file is matched with the one of its name in a folder.
func Pairs(before, after Source) ([]Pair, error) {
	switch {
	case before.File != nil && after.File != nil:
		return []Pair{{after.Name, before.File, after.File}}, nil
	case before.File != nil:
		return []Pair{{before.Name, before.File, after.lookUp(filepath.Base(before.Name))}}, nil
	case after.File != nil:
		return []Pair{{after.Name, before.lookUp(filepath.Base(after.Name)), after.File}}, nil
	case len(before.Files)+len(after.Files) == 0:
		return nil, fmt.Errorf("there is no golden in %s or in %s", before.Name, after.Name)
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(before.Files)), maps.Keys(after.Files))
	slices.Sort(names)
	var pairs []Pair
	for _, name := range slices.Compact(names) {
		pairs = append(pairs, Pair{name, before.lookUp(name), after.lookUp(name)})
	}
	return pairs, nil
}

// Locate returns the user's path for this side of a pair, above which its config may lie. It is empty for a pipe.
func (s Source) Locate(pair Pair) string {
	if s.File != nil {
		return s.near
	}
	return filepath.Join(s.near, filepath.FromSlash(pair.Name))
}

func (s Source) lookUp(name string) *File {
	if file, ok := s.Files[name]; ok {
		return &file
	}
	return nil
}

// Diff compares a pair of goldens or of timetables. Long work is reported to status, unless that is nil.
func (p Pair) Diff(ctx context.Context, opts Opts, status io.Writer) (Verdict, error) {
	var verdict Verdict
	var err error
	switch {
	case p.Before == nil:
		verdict, err = alone(*p.After, Added, "after", opts)
	case p.After == nil:
		verdict, err = alone(*p.Before, Removed, "before", opts)
	case timetable.Sniff(p.Before.Path) || timetable.Sniff(p.After.Path):
		verdict, err = diffTimetables(*p.Before, *p.After)
	default:
		verdict, err = diffGoldens(ctx, *p.Before, *p.After, opts, status)
	}
	verdict.Name = p.Name
	switch {
	case err != nil:
		verdict = Verdict{Change: report.Change{Name: p.Name, Status: Unreadable, Lines: []string{err.Error()}}}
	case verdict.Status != "":
	case len(verdict.Lines) == 0:
		verdict.Status = Same
	default:
		verdict.Status = Changed
	}
	return verdict, err
}

// alone is the verdict on a file that only one side has.
func alone(file File, status, title string, opts Opts) (Verdict, error) {
	verdict := Verdict{Change: report.Change{Status: status}}
	if timetable.Sniff(file.Path) {
		return verdict, nil
	}
	reader, err := recording.OpenAs(file.Path, file.Name)
	if err != nil {
		return verdict, err
	}
	defer reader.Close()
	verdict.Clips, err = clipOf(FramesOf(reader), title, opts)
	return verdict, err
}

func diffGoldens(ctx context.Context, before, after File, opts Opts, status io.Writer) (Verdict, error) {
	expected, err := recording.OpenAs(before.Path, before.Name)
	if err != nil {
		return Verdict{}, err
	}
	defer expected.Close()
	actual, err := recording.OpenAs(after.Path, after.Name)
	if err != nil {
		return Verdict{}, err
	}
	defer actual.Close()
	meter := progress.Start(status, filepath.Base(after.Name), actual.Header.Frames)
	defer meter.Stop()
	return Compare(expected, Frames{actual.Header, func(each func(*recording.Frame) error) error {
		return FramesOf(actual).Play(func(frame *recording.Frame) error {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			meter.Step()
			return each(frame)
		})
	}}, opts)
}

func diffTimetables(before, after File) (Verdict, error) {
	expected, beforeErr := timetable.Read(before.Path, before.Name)
	actual, afterErr := timetable.Read(after.Path, after.Name)
	if err := errors.Join(beforeErr, afterErr); err != nil {
		return Verdict{}, err
	}
	return OfTimetables(timetable.Compare(expected, actual)), nil
}

// OfTimetables returns the verdict of a comparison of timetables.
func OfTimetables(c timetable.Comparison) Verdict {
	verdict := Verdict{Change: report.Change{Lines: c.Report()}, Passed: len(c.Differences) == 0}
	for _, d := range c.Differences {
		row := report.Row{Name: d.Section + ": " + d.Key, Before: d.Before, After: d.After}
		verdict.Rows = append(verdict.Rows, row)
	}
	return verdict
}
