package config

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// DefaultTestFrames is the length of a golden, unless it is given.
const DefaultTestFrames = 120

// MaxTestFrames is about three weeks at 60 fps.
const MaxTestFrames = 100_000_000

// Tests holds each [[test]].
type Tests struct {
	Cases []TestCase
	// ShowChosen is false if the config leaves what plays to the default.
	ShowChosen bool
}

// A TestCase is one [[test]].
type TestCase struct {
	Name   string
	Show   string
	Frames int
	From   float64   // seconds
	Date   time.Time // zero for the default
	Seed   uint64    // 0 for the config's
	Events []TestEvent
	Inputs []TestEvent
	Replay string // the path of a journal, if the test plays one
	Audio  string // the path of a WAV file, if the shows hear one
	// OfInstall is set for a test with no show that has inputs, sound or a journal. It plays every zone, and the
	// rules act.
	OfInstall bool
	Tolerance int     // levels
	DeltaE    float64 // 0 if there is no tolerance by colour
	Where     string
}

// A TestEvent sets a parameter or an input, or fires a trigger, before a frame that is counted from the test's first.
type TestEvent struct {
	Frame       int
	Name, Value string
}

func (c *Config) readTests(root *tomlfile.Table) {
	c.Tests.ShowChosen = root.Has("show") || root.Has("layer")
	for _, t := range root.Tables("test") {
		test := c.readTest(t)
		// Some file systems ignore letter case.
		sameName := func(other TestCase) bool { return strings.EqualFold(other.Name, test.Name) }
		if slices.ContainsFunc(c.Tests.Cases, sameName) {
			t.Errorf("name", `there is already a test named %q, and each has its own golden; `+
				`add a line such as name = "%s-2"`, test.Name, test.Name)
		}
		c.Tests.Cases = append(c.Tests.Cases, test)
	}
}

func (c *Config) readTest(t *tomlfile.Table) TestCase {
	const century = 100 * 365 * 24 * time.Hour
	test := TestCase{
		Show:      cmp.Or(t.String("show", ""), c.Show.Play),
		Frames:    t.Int("frames", DefaultTestFrames, 1, MaxTestFrames),
		From:      t.Duration("from", 0, 0, century).Seconds(),
		Date:      c.readTestDate(t),
		Seed:      readSeed(t),
		Tolerance: t.Int("tolerance", 0, 0, math.MaxUint16),
		DeltaE:    t.Float("delta_e", 0, 0, 100),
		Where:     t.Where("show"),
	}
	if t.Has("seed") && test.Seed == 0 && c.Seed != 0 {
		t.Errorf("seed", "a test's seed of 0 stands for the config's (%d); leave it out, or choose another", c.Seed)
	}
	test.Name = filepath.Base(test.Show)
	if strings.EqualFold(filepath.Ext(test.Name), ".lua") || clip.IsName(test.Name) {
		test.Name = strings.TrimSuffix(test.Name, filepath.Ext(test.Name))
	}
	c.readTestAudio(t, &test)
	c.readTestReplay(t, &test)
	if t.Has("name") {
		test.Name = readName(t, test.Name)
	}
	test.Events, test.Inputs = readTestEvents(t, 0), c.readTestInputs(t, FromTheStart)
	for _, event := range t.Tables("event") {
		last := test.Frames - 1
		if t.Wrong("frames") {
			last = MaxTestFrames
		}
		event.Require("frame", "30")
		frame := event.Int("frame", 0, 0, last)
		events, inputs := readTestEvents(event, frame), c.readTestInputs(event, frame)
		if len(events)+len(inputs) == 0 && event.OK() {
			event.Errorf("", `[[test.event]] does nothing; `+
				`add a line such as params = { speed = 2 }, inputs = { presence = 1 } or trigger = "flash"`)
		}
		test.Events, test.Inputs = append(test.Events, events...), append(test.Inputs, inputs...)
	}
	test.OfInstall = !t.Has("show") && (len(test.Inputs) > 0 || test.Replay != "" || test.Audio != "")
	return test
}

// FromTheStart is the frame of an input's value that has held since before the first frame.
const FromTheStart = -1

func (c *Config) readTestInputs(test *tomlfile.Table, frame int) (events []TestEvent) {
	t := test.Table("inputs")
	for _, setting := range readSettings(t) {
		if !slices.Contains(c.InputNames(), setting.Name) {
			t.Errorf(setting.Name, "%v", UnknownInput(setting.Name, c.InputNames()))
		} else if _, err := control.ParseLevel(setting.Value); err != nil {
			t.Errorf(setting.Name, "%s: %v", setting.Name, err)
		}
		events = append(events, TestEvent{frame, setting.Name, setting.Value})
	}
	return events
}

func (c *Config) readTestAudio(t *tomlfile.Table, test *TestCase) {
	if file := t.String("audio", ""); file != "" {
		test.Audio = c.resolve(file)
	} else if t.Has("audio") {
		t.Expected("audio", "the name of a WAV file")
	}
}

// readTestReplay makes the test as long as the journal, unless it says otherwise.
func (c *Config) readTestReplay(t *tomlfile.Table, test *TestCase) {
	if !t.Has("replay") {
		return
	}
	file := t.String("replay", "")
	if file == "" {
		t.Expected("replay", "the name of a journal")
	}
	test.Replay, test.Name = c.resolve(file), strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	if !t.Has("frames") {
		test.Frames = 0
	}
	for _, key := range []string{"show", "params", "trigger", "inputs", "event", "seed", "audio"} {
		if t.Has(key) {
			t.Errorf(key, "the journal says what plays and what is set, so a test with replay takes no %s", key)
		}
	}
}

func readTestEvents(t *tomlfile.Table, frame int) []TestEvent {
	var events []TestEvent
	for _, setting := range readSettings(t.Table("params")) {
		events = append(events, TestEvent{frame, setting.Name, setting.Value})
	}
	for _, name := range t.Strings("trigger") {
		events = append(events, TestEvent{Frame: frame, Name: name})
	}
	return events
}

// readTestDate takes a TOML date or text. Without a site's zone it is in UTC,
// since a golden cannot depend on the machine.
func (c *Config) readTestDate(t *tomlfile.Table) time.Time {
	if !t.Has("date") {
		return time.Time{}
	}
	site, text := c.Schedule, fmt.Sprint(t.Value("date"))
	if !site.TimezoneNamed {
		site.Location = time.UTC
	}
	if moment, ok := t.Value("date").(time.Time); ok {
		text = moment.Format(time.RFC3339Nano)
	}
	date, err := site.ParseMoment(text)
	if err != nil || strings.EqualFold(text, "now") {
		t.Expected("date", "a fixed date and time, such as 2026-12-24T18:00:00")
	}
	return date
}
