package suite

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/goldens/repertoire"
	"github.com/lumen-lights/lumen/internal/goldens/review"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// installFolder holds the goldens that follow from the config. It lies in Folder.
const installFolder = "install"

// A Timetable is the test of when things play.
type Timetable struct {
	Path     string
	Remedy   string
	Optional bool

	expected *timetable.Timetable
	readErr  error
	actual   func() *timetable.Timetable
	note     string // about the time zone; may be empty
}

// addInstall adds a case for each thing that the config can play, one for the outputs, and the timetable.
func (p *Plan) addInstall() {
	folder := filepath.Join(p.folder(), installFolder)
	present, _ := os.ReadDir(folder)
	// A project that has none of these goldens may be older than they are.
	optional := !p.request.Strict && !slices.ContainsFunc(present, func(entry fs.DirEntry) bool {
		return review.IsCompared(entry.Name())
	})
	t := &Timetable{Path: filepath.Join(folder, timetable.FileName), Remedy: p.remedy(""), Optional: optional}
	t.expected, t.readErr = timetable.Read(t.Path, t.Path)
	clocks := t.pinClocks(p.cfg)
	plays := repertoire.Of(p.cfg, clocks)
	t.actual = sync.OnceValue(func() *timetable.Timetable {
		actual := plays.Timetable()
		if p.cfg.Schedule.TimezoneNamed {
			actual.AddZone(clocks, repertoire.FirstYear, repertoire.LastYear)
		}
		return actual
	})
	p.Timetable = t
	if !optional && !p.request.Update {
		p.dropUnplayed(plays)
	}

	add := func(name string, c *Case) {
		c.Path, c.Kind, c.Config = filepath.Join(folder, name+extension), recording.OfInstall, p.cfg
		c.Remedy, c.Optional, c.Job.Frames = t.Remedy, optional, len(c.sampling.ticks)
		if !p.request.Update && t.expected != nil && !exists(c.Path) {
			if old, renamed := timetable.Compare(t.expected, t.actual()).OldNames[name]; renamed {
				c.Path = filepath.Join(folder, filepath.Base(old)+extension)
			}
		}
		p.Cases = append(p.Cases, c)
	}
	add(repertoire.OutputsName, &Case{
		Job:       offline.Job{Show: "test card", GoShow: testCard{}},
		sampling:  sampleTestCard(p.cfg.FPS, offline.DefaultDate(p.cfg)),
		ofOutputs: true,
	})
	for _, item := range plays.Items() {
		add(item.Name, p.caseOf(item))
	}
	for _, entry := range present {
		p.noteIfObsolete(filepath.Join(folder, entry.Name()))
	}
}

func (p *Plan) caseOf(item *repertoire.Item) *Case {
	c := &Case{Job: offline.Job{Show: item.Selection.Play, Zone: item.Zone, Events: item.Events}}
	c.Job.Selections = func(frame int64) catalog.Selection {
		if item.From != nil && frame == 0 {
			return item.From.Selection
		}
		return item.Selection
	}
	if item.From != nil {
		c.sampling = sampleTransition(p.cfg.FPS, item.Selection.Transition.Time, item.Times[0].From)
	} else {
		c.sampling = sampleLook(p.cfg, item.Times)
	}
	return c
}

// dropUnplayed excuses a show that the config names but never plays from having a golden of its own.
func (p *Plan) dropUnplayed(plays *repertoire.Repertoire) {
	p.Cases = slices.DeleteFunc(p.Cases, func(c *Case) bool {
		return c.namedAs != nil && !slices.ContainsFunc(c.namedAs, plays.Plays) && !exists(c.Path)
	})
}

func (p *Plan) noteIfObsolete(path string) {
	if filepath.Ext(path) != extension || p.find(path) != nil {
		return
	}
	if h, err := readHeader(path); err == nil && h.Kind == recording.OfInstall {
		p.Stale = append(p.Stale, Stale{Path: path, Why: "the install no longer plays it", Obsolete: true})
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// pinClocks returns the site's time zone with the rules that the timetable was recorded with, if it has them.
func (t *Timetable) pinClocks(cfg *config.Config) *time.Location {
	if !cfg.Schedule.TimezoneNamed {
		return time.UTC
	}
	rulesOf := func(zone *time.Location) *timetable.Timetable {
		rules := &timetable.Timetable{}
		rules.AddZone(zone, repertoire.FirstYear, repertoire.LastYear)
		return rules
	}
	here := rulesOf(cfg.Schedule.Location)
	if t.expected != nil {
		pinned, err := t.expected.Zone()
		if err != nil {
			t.expected, t.readErr = nil, fmt.Errorf("%s: %w", t.Path, err)
		}
		if pinned != nil && pinned.String() == cfg.Schedule.Location.String() {
			if rulesOf(pinned).Text() != here.Text() {
				t.note = fmt.Sprintf("this machine has other rules for %v than the timetable; "+
					"if they are newer, delete the file and record it again", pinned)
			}
			return pinned
		}
	}
	pinned, _ := here.Zone() // what AddZone writes can be read
	return pinned
}

func (t *Timetable) start() Result {
	return Result{Name: installFolder + "/timetable", Path: t.Path, started: time.Now()}
}

func (t *Timetable) verdict() review.Verdict {
	verdict := review.OfTimetables(timetable.Compare(t.expected, t.actual()))
	if t.note != "" {
		verdict.Lines = append(verdict.Lines, t.note)
	}
	return verdict
}

// Check compares the config's timetable with the recorded one.
func (t *Timetable) Check(context.Context, Opts) Result {
	result := t.start()
	if t.readErr != nil {
		return result.unreadable(t.readErr, t.Remedy, t.Optional)
	}
	return result.judged(t.verdict(), t.Remedy)
}

// Update records the timetable, and tells how it differs from the one that it replaces.
func (t *Timetable) Update(context.Context, Opts) Result {
	result, outcome := t.start(), Updated
	text := t.actual().Text()
	switch {
	case errors.Is(t.readErr, recording.ErrNewer):
		return result.tooNew(t.readErr)
	case errors.Is(t.readErr, fs.ErrNotExist):
		outcome = Recorded
	case t.readErr == nil:
		result.Verdict = t.verdict()
		if t.expected.Text() == text {
			return result.ended(Unchanged)
		}
	}
	_ = os.MkdirAll(filepath.Dir(t.Path), 0o777) // writing reports a failure
	if err := atomicfile.WriteBytes(t.Path, []byte(text)); err != nil {
		return result.failed(err.Error())
	}
	return result.ended(outcome)
}
