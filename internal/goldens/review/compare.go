// Package review shows people what goldens hold and how they differ: in words, as pictures and as an HTML report.
// It finds goldens in folders, pipes and git revisions, and runs no show.
package review

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/draw/picture"
	"github.com/lumen-lights/lumen/internal/draw/report"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
)

// Frames are those of a golden or of a render. They can be played once.
type Frames struct {
	Header *recording.Header
	// Play gives each frame in turn to a function, which does not keep it.
	Play func(each func(*recording.Frame) error) error
}

// FramesOf returns the frames that a reader has left.
func FramesOf(r *recording.Reader) Frames {
	return Frames{r.Header, func(each func(*recording.Frame) error) error {
		for {
			frame, err := r.Next()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err == nil {
				err = each(frame)
			}
			if err != nil {
				return err
			}
		}
	}}
}

// Opts say how to compare, and what to draw.
type Opts struct {
	Tolerance recording.Tolerance
	Layout    *layout.Layout // of the install; may be nil, and is passed over if its size does not fit
	Picture   string         // where to draw a difference in light, if not empty
	Clips     bool           // gather what an HTML report plays
}

// A Verdict is the result of a comparison. It has no lines if the two sides are identical.
type Verdict struct {
	report.Change
	Passed  bool
	Picture string // the line that says where the difference is drawn, or why it is not; may be empty
	// FirstSample is the number of the first frame whose checksum differs. It is 0 if there is none.
	FirstSample int64
}

// Details returns the lines for a terminal.
func (v Verdict) Details() []string {
	if v.Picture == "" {
		return slices.Clip(v.Lines)
	}
	return append(slices.Clip(v.Lines), v.Picture)
}

// AddTo puts the verdict into an HTML report.
func (v Verdict) AddTo(page *report.Page) {
	if v.Passed && len(v.Lines) == 0 {
		page.Unchanged = append(page.Unchanged, v.Name)
	} else {
		page.Add(v.Change)
	}
}

// Compare holds frames against those of a golden.
func Compare(expected *recording.Reader, actual Frames, opts Opts) (Verdict, error) {
	m := newMatch(expected, actual.Header, opts)
	if !m.Comparable() {
		return sideBySide(m.Report(), FramesOf(expected), actual, opts)
	}
	err := actual.Play(m.add)
	if err == nil || errors.Is(err, errGoldenEnded) {
		// The golden's digest is checked at its end.
		err = FramesOf(expected).Play(func(*recording.Frame) error { return nil })
	}
	if err != nil {
		return Verdict{}, err
	}
	verdict := Verdict{Change: report.Change{Lines: m.Report()}, Passed: m.Passed()}
	verdict.FirstSample = m.FirstChangedSample()
	if m.clip != nil && m.lightChanged {
		verdict.Clips = []*report.Clip{m.clip}
	}
	if m.picture != nil && m.lightChanged && !verdict.Passed {
		verdict.Picture = "expected, actual and difference are drawn in " + opts.Picture
		if err := m.picture.Save(opts.Picture, fitting(opts.Layout, expected.Header)); err != nil {
			verdict.Picture = err.Error()
		}
	}
	return verdict, nil
}

// sideBySide is the verdict on frames that have no common shape or timing.
func sideBySide(lines []string, expected, actual Frames, opts Opts) (Verdict, error) {
	before, err := clipOf(expected, "before", opts)
	if err != nil {
		return Verdict{}, err
	}
	after, err := clipOf(actual, "after", opts)
	return Verdict{Change: report.Change{Lines: lines, Clips: append(before, after...)}}, err
}

var errGoldenEnded = errors.New("the golden has no more frames")

// A match compares frames as they come, and draws them on the way.
type match struct {
	*recording.Comparison
	expected     *recording.Reader
	actual       *recording.Header
	lightChanged bool
	picture      *picture.Diff       // may be nil
	clip         *report.Clip        // may be nil
	lights       []*colorspace.Light // of the clip's panels
}

func newMatch(expected *recording.Reader, actual *recording.Header, opts Opts) *match {
	m := &match{expected: expected, actual: actual}
	m.Comparison = recording.NewComparison(expected.Header, actual, opts.Tolerance)
	if !m.Comparable() {
		return m
	}
	frames := min(expected.Header.Frames, actual.Frames)
	if opts.Picture != "" {
		m.picture = picture.NewDiff(actual.Pixels, frames)
	}
	m.clip, m.lights = newClip(actual, frames, opts, "before", "after", picture.HeatTitle)
	return m
}

func (m *match) add(actual *recording.Frame) error {
	expected, err := m.expected.Next()
	if errors.Is(err, io.EOF) {
		return errGoldenEnded
	}
	if err != nil {
		return err
	}
	pair := picture.Pair{Number: expected.Number, Fill: func(expectedLight, actualLight *colorspace.Light) {
		m.expected.Header.Light(expected, expectedLight)
		m.actual.Light(actual, actualLight)
	}}
	if m.Add(expected, actual) {
		m.lightChanged, pair.DeltaE, pair.Worst = true, m.DeltaE, m.Worst() == expected.Number
	}
	if m.picture != nil {
		m.picture.Add(pair)
	}
	if m.clip != nil {
		m.clip.Add(momentOf(m.actual, actual, pair.DeltaE), func() []*colorspace.Light {
			pair.Fill(m.lights[0], m.lights[1])
			picture.Heat(m.lights[2], m.DeltaE)
			return m.lights
		})
	}
	return nil
}

func momentOf(h *recording.Header, frame *recording.Frame, deltaE []float32) report.Moment {
	moment := report.Moment{Label: fmt.Sprintf("frame %d, at %s", frame.Number, picture.Time(frame.Number, h.FPS))}
	for _, difference := range deltaE {
		moment.DeltaE = max(moment.DeltaE, difference)
	}
	return moment
}
