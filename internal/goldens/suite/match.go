package suite

import (
	"errors"
	"io"
	"path/filepath"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/draw/picture"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
)

// A match holds frames, as they come, against those of a golden, and draws both on the way.
type match struct {
	*recording.Comparison
	expected *recording.Reader
	actual   *recording.Header
	picture  *picture.Diff // nil unless the two are comparable
}

func newMatch(expected *recording.Reader, actual *recording.Header, tolerance recording.Tolerance) *match {
	m := &match{expected: expected, actual: actual}
	m.Comparison = recording.NewComparison(expected.Header, actual, tolerance)
	if m.Comparable() {
		m.picture = picture.NewDiff(actual.Pixels, expected.Header.First, min(expected.Header.Frames, actual.Frames))
	}
	return m
}

// add returns io.EOF once the golden has no more frames.
func (m *match) add(actual *recording.Frame) error {
	expected, err := m.expected.Next()
	if err != nil {
		return err
	}
	pair := picture.Pair{Fill: func(expectedLight, actualLight *colorspace.Light) {
		m.expected.Header.Light(expected, expectedLight)
		m.actual.Light(actual, actualLight)
	}}
	changed := m.Add(expected, actual)
	if changed {
		pair.DeltaE, pair.Worst = m.DeltaE, m.Worst() == expected.Number
	}
	m.picture.Add(pair)
	return nil
}

// finish takes the error that ended the frames. It reads on to the golden's end, where its digest is checked.
func (m *match) finish(err error) error {
	for err == nil {
		_, err = m.expected.Next()
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// draw saves the picture if the light differs, and returns the line that says so. The layout may be nil.
func (m *match) draw(path string, l *layout.Layout) []string {
	if m.picture == nil || !m.picture.Changed() {
		return nil
	}
	if err := m.picture.Save(path, l); err != nil {
		return []string{err.Error()}
	}
	return []string{"expected, actual and difference are drawn in " + path}
}

// DiffOpts are the options of Diff.
type DiffOpts struct {
	Tolerance recording.Tolerance
	Picture   string    // where to draw a difference in light, if not empty
	Status    io.Writer // takes the progress of long work, if not nil
}

// Diff compares two goldens. The report is empty if they have the same frames.
func Diff(expectedPath, actualPath string, opts DiffOpts) (report []string, passed bool, err error) {
	expected, err := recording.Open(expectedPath)
	if err != nil {
		return nil, false, err
	}
	defer expected.Close()
	actual, err := recording.Open(actualPath)
	if err != nil {
		return nil, false, err
	}
	defer actual.Close()

	m := newMatch(expected, actual.Header, opts.Tolerance)
	if !m.Comparable() {
		return m.Report(), false, nil
	}
	meter := progress.Start(opts.Status, filepath.Base(actualPath), actual.Header.Frames)
	defer meter.Stop()
	for err == nil {
		var frame *recording.Frame
		frame, err = actual.Next()
		if err == nil {
			meter.Step()
			err = m.add(frame)
		}
	}
	if errors.Is(err, io.EOF) {
		err = m.finish(nil)
	}
	if err != nil {
		return nil, false, err
	}
	report = m.Report()
	if opts.Picture != "" {
		report = append(report, m.draw(opts.Picture, nil)...)
	}
	return report, m.Passed(), nil
}
