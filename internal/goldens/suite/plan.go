package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// A Request is what the command line asks for. What it leaves out, a show's golden remembers.
type Request struct {
	Names  []string // of tests or shows; none for all
	Strip  int      // the length of the built-in install, or 0
	Frames int      // or 0
	From   *float64 // or nil
	Update bool     // the goldens are to be recorded
	Strict bool     // an install that has no goldens yet fails
}

// A Plan is the cases to run, and the goldens that belong to none.
type Plan struct {
	Cases     []*Case
	Timetable *Timetable // nil if names were given, or there is no config
	Stale     []Stale    // found only if no names were given

	cfg     *config.Config
	request Request
}

// A Stale is a golden that nothing checks.
type Stale struct {
	Path, Why string
	Obsolete  bool // it followed from the config, so an update deletes it
}

// A Test is a case or the timetable.
type Test interface {
	Check(ctx context.Context, opts Opts) Result
	Update(ctx context.Context, opts Opts) Result
	start() Result
}

// Tests returns the cases, and then the timetable.
func (p *Plan) Tests() []Test {
	var tests []Test
	for _, c := range p.Cases {
		tests = append(tests, c)
	}
	if p.Timetable != nil {
		tests = append(tests, p.Timetable)
	}
	return tests
}

// NewPlan finds the cases. Having none is an error.
func NewPlan(cfg *config.Config, request Request) (*Plan, error) {
	p := &Plan{cfg: cfg, request: request}
	var errs []error
	for _, name := range request.Names {
		errs = append(errs, p.addNamed(name))
	}
	if len(request.Names) == 0 {
		errs = append(errs, p.addConfigured(), p.addRecorded())
		if len(p.Cases) == 0 && cfg.Path != "" && len(cfg.Zones) == 0 {
			errs = append(errs, p.addShow(p.canonical(cfg.Show.Play), false))
		}
		p.offerStale()
		if cfg.Path != "" {
			p.addInstall()
		}
	}
	if err := errors.Join(errs...); err != nil || len(p.Cases) > 0 {
		return p, err
	}
	return p, fmt.Errorf("nothing to test: there is no %s, no show and no golden of one here; "+
		"name a show, as in `lumen test my.lua --update`, or start with `lumen init`", config.DefaultName)
}

// Config returns the config whose goldens these are.
func (p *Plan) Config() *config.Config { return p.cfg }

// offerStale lets each case look for its golden among the stale ones, should its own be missing.
func (p *Plan) offerStale() {
	for _, c := range p.Cases {
		for _, stale := range p.Stale {
			c.former = append(c.former, stale.Path)
		}
	}
}

func (p *Plan) folder() string { return filepath.Join(p.cfg.Dir(), Folder) }

func (p *Plan) path(name string) string { return filepath.Join(p.folder(), name+extension) }

func (p *Plan) find(path string) *Case {
	if i := slices.IndexFunc(p.Cases, func(c *Case) bool { return strings.EqualFold(c.Path, path) }); i >= 0 {
		return p.Cases[i]
	}
	return nil
}

func (p *Plan) add(c *Case) error {
	other := p.find(c.Path)
	if other == nil {
		word := c.Job.Show
		if c.Kind == recording.OfCase {
			word = c.Name()
		}
		c.Remedy = p.remedy(word)
		p.Cases = append(p.Cases, c)
	} else if other.Kind != c.Kind || other.Job.Show != c.Job.Show {
		return fmt.Errorf("%s and %s would share %s; rename one, or give each a [[test]] with a name",
			other.Job.Show, c.Job.Show, c.Path)
	}
	return nil
}

// remedy returns the command that records the golden of a word, or all of them if that is empty.
func (p *Plan) remedy(word string) string {
	quoted := func(word string) string {
		if strings.ContainsAny(word, " '&;()$") {
			return `"` + word + `"`
		}
		return word
	}
	command := strings.TrimSpace("lumen test " + quoted(word))
	if p.cfg.Path != "" && p.cfg.Path != config.DefaultName {
		command += " -c " + quoted(p.cfg.Path)
	}
	if p.request.Strip > 0 {
		command += fmt.Sprintf(" --pixels %d", p.request.Strip)
	}
	if p.request.Frames > 0 {
		command += fmt.Sprintf(" --frames %d", p.request.Frames)
	}
	if p.request.From != nil {
		command += fmt.Sprintf(" --from %v", *p.request.From)
	}
	return command + " --update"
}

// addNamed adds the [[test]] of a name, or else those of a show, or else the show alone.
func (p *Plan) addNamed(word string) error {
	tests := p.cfg.Tests.Cases
	if i := slices.IndexFunc(tests, func(test config.TestCase) bool { return test.Name == word }); i >= 0 {
		return p.addTests(tests[i : i+1])
	}
	show := catalog.Argument(p.cfg, word)
	if err := p.playable(show); err != nil {
		var names []string
		for _, test := range tests {
			names = append(names, test.Name)
		}
		if hint := suggest.Hint(word, names); hint != "" {
			return fmt.Errorf("there is no test or show %q%s", word, hint)
		}
		return err
	}
	show = p.canonical(show)
	ofOtherShow := func(test config.TestCase) bool { return p.canonical(test.Show) != show }
	if own := slices.DeleteFunc(slices.Clone(tests), ofOtherShow); len(own) > 0 {
		return p.addTests(own)
	}
	sharesGolden := func(test config.TestCase) bool { return strings.EqualFold(test.Name, catalog.Title(show)) }
	if i := slices.IndexFunc(tests, sharesGolden); i >= 0 {
		return fmt.Errorf("%s: the test %q has the golden that %s would use; rename one",
			tests[i].Where, tests[i].Name, word)
	}
	return p.addShow(show, p.cfg.Path == "")
}

// addConfigured adds the [[test]] sections, or else what the config plays, or else the user's shows.
func (p *Plan) addConfigured() error {
	if len(p.cfg.Tests.Cases) > 0 {
		return p.addTests(p.cfg.Tests.Cases)
	}
	var shows []string
	if p.cfg.Tests.ShowChosen {
		shows = append(shows, p.cfg.Show.Play)
	}
	for _, entry := range p.cfg.Schedule.Entries {
		if entry.Play != config.Off {
			shows = append(shows, entry.Play)
		}
	}
	named := len(shows) > 0
	if !named && len(p.cfg.Zones) == 0 {
		for _, playable := range catalog.Shows(p.cfg) {
			if !playable.Bundled {
				shows = append(shows, playable.Name)
			}
		}
	}
	var errs []error
	for _, show := range shows {
		errs = append(errs, p.addShow(p.canonical(show), p.cfg.Path == ""))
		if c := p.find(p.path(catalog.Title(show))); c != nil && named {
			c.namedAs = append(c.namedAs, show)
		}
	}
	return errors.Join(errs...)
}

// addRecorded adds the goldens that were recorded by naming a show, and lists the rest as stale.
func (p *Plan) addRecorded() error {
	entries, _ := os.ReadDir(p.folder()) // each case reports its own missing golden
	var errs []error
	for _, entry := range entries {
		name, isGolden := strings.CutSuffix(entry.Name(), extension)
		if !isGolden || strings.HasPrefix(name, ".") || p.find(p.path(name)) != nil {
			continue
		}
		stale := func(format string, args ...any) {
			p.Stale = append(p.Stale, Stale{Path: p.path(name), Why: fmt.Sprintf(format, args...)})
		}
		switch h, err := readHeader(p.path(name)); {
		case errors.Is(err, recording.ErrNotGolden) && p.playable(name) != nil:
			stale("it is not a golden, and no show has its name")
		case err != nil: // its case fails with the cause
			errs = append(errs, p.addShow(name, true))
		case h.Kind == recording.OfGoTest:
		case h.Kind != recording.OfShow:
			stale("no [[test]] has its name")
		case catalog.Title(h.Show) != name:
			stale("it was recorded from %q, under another name", h.Show)
		case p.playable(h.Show) != nil:
			stale("its show %q is gone", h.Show)
		default:
			errs = append(errs, p.addShow(h.Show, true))
		}
	}
	return errors.Join(errs...)
}

func readHeader(path string) (*recording.Header, error) {
	r, err := recording.Open(path)
	if err != nil {
		return nil, err
	}
	r.Close()
	return r.Header, nil
}

func (p *Plan) addTests(tests []config.TestCase) error {
	if p.request.Frames > 0 || p.request.From != nil {
		return fmt.Errorf("%s: the test %q has its own frames and start; "+
			"change them there, not with --frames or --from",
			tests[0].Where, tests[0].Name)
	}
	var errs []error
	for _, test := range tests {
		job, err := p.jobOf(test)
		if err != nil {
			errs = append(errs, config.Cite(test.Where, err))
			continue
		}
		tolerance := recording.Tolerance{Levels: test.Tolerance, DeltaE: test.DeltaE}
		errs = append(errs, p.add(&Case{
			Path: p.path(test.Name), Kind: recording.OfCase, Config: p.cfg, Job: job, Tolerance: tolerance,
		}))
	}
	return errors.Join(errs...)
}

func (p *Plan) jobOf(test config.TestCase) (job offline.Job, err error) {
	job = offline.Job{Frames: test.Frames, From: test.From, Date: test.Date, Seed: test.Seed, Replay: test.Replay}
	job.Audio = test.Audio
	if !test.OfInstall {
		job.Show = p.canonical(test.Show)
	}
	for _, event := range test.Events {
		job.Events = append(job.Events, offline.Event(event))
	}
	for _, event := range test.Inputs {
		job.Inputs = append(job.Inputs, offline.Event(event))
	}
	if job.Frames == 0 {
		job.Frames, err = job.ReplayLength()
	}
	return job, err
}

// addShow adds a show that has no [[test]]. With keepStrip, a golden that was recorded with --pixels
// stays on that strip.
func (p *Plan) addShow(show string, keepStrip bool) error {
	c := &Case{Path: p.path(catalog.Title(show)), Kind: recording.OfShow, Config: p.cfg, Strip: p.request.Strip}
	c.Job = offline.Job{Show: show, Frames: config.DefaultTestFrames}
	if h, err := readHeader(c.Path); err == nil && h.Kind == recording.OfShow {
		c.Job.Frames, c.Job.From = h.Frames, h.From
		if keepStrip && c.Strip == 0 && h.Strip > 0 {
			c.Config, err = builtinBeside(p.cfg, h.Strip)
			if err != nil {
				return fmt.Errorf("%s: %w", c.Path, err)
			}
			c.Strip = h.Strip
		}
	}
	c.Job.Frames = cmp.Or(p.request.Frames, c.Job.Frames)
	if p.request.From != nil {
		c.Job.From = *p.request.From
	}
	return p.add(c)
}

// builtinBeside returns the built-in install as it is when lumen runs in the config's folder.
func builtinBeside(cfg *config.Config, pixels int) (*config.Config, error) {
	return config.Parse(cfg.Path, fmt.Sprintf("layout.strip = %d", pixels))
}

func (p *Plan) playable(show string) error {
	if p.cfg.Defines(show) {
		return nil
	}
	_, err := catalog.Find(p.cfg, show)
	return err
}

// canonical spells a show one way, and free of this machine's folders: by name if that finds it, else from the config.
func (p *Plan) canonical(show string) string {
	source, err := catalog.Find(p.cfg, show)
	if err != nil || !catalog.IsPath(show) {
		return show
	}
	absolute, _ := filepath.Abs(source.Path)
	if named, err := catalog.Find(p.cfg, source.Name); err == nil && named.Path != "" && !p.cfg.Defines(source.Name) {
		if same, _ := filepath.Abs(named.Path); same == absolute {
			return source.Name
		}
	}
	folder, _ := filepath.Abs(p.cfg.Dir())
	if relative, err := filepath.Rel(folder, absolute); err == nil && catalog.IsPath(relative) {
		return filepath.ToSlash(relative)
	}
	return show
}

// RecordMissing records the goldens that a config lacks, and returns their paths. It overwrites nothing.
func RecordMissing(cfg *config.Config) ([]string, error) {
	plan, err := NewPlan(cfg, Request{Update: true})
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, test := range plan.Tests() {
		if exists(test.start().Path) {
			continue
		}
		result := test.Update(context.Background(), Opts{})
		if result.Outcome == Failed {
			return paths, errors.New(strings.Join(result.Details(), "\n"))
		}
		paths = append(paths, result.Path)
	}
	return paths, nil
}
