package suite

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

// venue has what the facade example lacks: zones, buttons, dated entries, an entry that never wins, and shows whose
// light depends on how long they have run.
const venue = `fps = 10
fallback = "spare"
seed = 3
layout.strip = 400
site = { timezone = "Europe/Berlin" }
<outputs>
[[zone]]
name = "lobby"
pixels = "1-2"
show = "lamp"
[[zone]]
name = "store"
pixels = "3-4"
show = "off"
[[playlist]]
name = "mix"
shows = ["lamp", "slow"]
duration = "7m"
[[schedule]]
play = "spare"
from = "19:00"
until = "20:00"
[[schedule]]
play = "mix"
from = "18:00"
until = "23:00"
<entries>
[[schedule]]
play = "spare"
brightness = 0.5
dates = "2061-07-28"
[[schedule]]
play = "spare"
brightness = 0.25
dates = "dec 24"
days = "mon"
[[schedule]]
play = "slow"
zone = "lobby"
days = ["sat", "sun"]
[[button]]
pin = "GPIO5"
press = "override party 15m"
hold = "trigger flash"
`

const (
	firstOutput  = "[[output]]\nname = 'a'\ntype = 'ddp'\npixels = '1-6'\naddress = '127.0.0.2'\n"
	secondOutput = "[[output]]\nname = 'b'\ntype = 'artnet'\npixels = '7-12'\nuniverse = 2\n"
	thirdOutput  = "[[output]]\ntype = 'artnet'\npixels = '13'\nuniverse = 2\nstart_channel = 100\n"
	firstEntry   = "[[schedule]]\nplay = 'lamp'\nparams = { red = 0.5, blue = 1 }\nfrom = '17:00'\nuntil = '18:30'\n"
	secondEntry  = "[[schedule]]\nplay = 'slow'\nfrom = '05:00'\nuntil = '06:00'\ntransition = 'wipe'\n"
)

func venueFiles() map[string]string {
	parts := strings.NewReplacer("<outputs>", firstOutput+secondOutput+thirdOutput,
		"<entries>", firstEntry+secondEntry)
	return map[string]string{
		config.DefaultName: parts.Replace(venue),
		"lamp.lua": `local green = 0
			params = { red = { default = 1 }, blue = { default = 0 }, flash = function() green = 0.9 end }
			function pixel() return params.red, green, params.blue end`,
		"slow.lua": `local age = 0
			function frame(t, dt)
				age = age + dt
				local _, month = clock.date()
				local red = age > 1500 and age < 1700 and 0.7 or 0
				pixels.fill(red, month == 11 and 0.6 or 0, t > 40 and t < 44 and 0.8 or 0)
			end`,
		"spare.lua": "pixels.fill(1, 1, 1)",
		"party.lua": "pixels.fill(math.random(), 0, 1)",
		"draft.lua": "pixels.fill(0, 0, 0.4)",
	}
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// runAll writes the files, runs their tests from the last to the first, and returns what the failures say.
// It stops early once that holds enough.
func runAll(t *testing.T, dir string, files map[string]string, request Request, enough string) string {
	t.Helper()
	for name, text := range files {
		writeFile(t, filepath.Join(dir, name), text)
	}
	cfg, err := config.Load(filepath.Join(dir, config.DefaultName))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := NewPlan(cfg, request)
	if err != nil {
		t.Fatal(err)
	}
	run, said := Test.Check, ""
	if request.Update {
		run = Test.Update
	}
	for _, test := range slices.Backward(plan.Tests()) {
		if result := run(test, t.Context(), Opts{NoPicture: true}); result.Outcome == Failed {
			said += result.Name + ": " + strings.Join(result.Details(), "\n") + "\n"
			if strings.Contains(said, enough) {
				break
			}
		}
	}
	return said
}

func TestEditsFailOnlyIfTheyChangeTheLight(t *testing.T) {
	if testing.Short() {
		t.Skip("renders dozens of installs")
	}
	recorded := t.TempDir()
	if said := runAll(t, recorded, venueFiles(), Request{Update: true}, ""); said != "" {
		t.Fatal(said)
	}
	for _, edit := range []struct{ from, to, says string }{
		{"fps = 10", "# Slow, for the test.\nfps = 10", ""},
		{firstOutput + secondOutput + thirdOutput, thirdOutput + secondOutput + firstOutput, ""},
		{firstEntry + secondEntry, secondEntry + firstEntry, ""},
		{"red = 0.5, blue = 1", "blue = 1, red = 0.5", ""},
		{"name = 'a'", "name = 'porch'", ""},
		{"15m", "900s", ""},
		{"lobby", "foyer", ""},
		{"lamp", "light", ""},
		{"mix", "blend", ""},
		{"Berlin", "Paris", ""},
		{"0, 0, 0.4", "1, 0, 0.4", ""},
		{`until = "20:00"`, `until = "21:00"`, ""},
		{`days = ["sat", "sun"]`, "days = 'sat'\n[[schedule]]\nplay = 'slow'\nzone = 'lobby'\ndays = 'sun'", ""},
		{"[[button]]", "[[schedule]]\nplay = 'draft'\ndates = '2020-01-01'\n[[button]]", ""},

		{"[[button]]", "[[schedule]]\nplay = 'off'\ndates = 'oct 26'\nfrom = '19:00'\n[[button]]",
			`26 October 2026: "mix" now ends at 19:00, not 23:00`},
		{`from = "18:00"`, `from = "17:58"`, `"mix" is at another place in its playlist at 18:30`},
		{`["lamp", "slow"]`, `["slow", "lamp"]`, `each round: now "slow-2" 7m, "lamp-2" 7m`},
		{"2061-07-28", "2061-07-29", "29 July 2061: is now listed"},
		{"brightness = 0.5", "brightness = 0.4", "the light changed"},
		{`days = "mon"`, `days = "tue"`, "24 December 2029"},
		{"brightness = 0.25", "brightness = 0.2", "the light changed"},
		{"Berlin", "London", "the time zone differs"},
		{`"sat", "sun"`, `"sat"`, `4 January 2026 in "lobby"`},
		{`"3-4"`, `"3-5"`, "the light changed"},
		{"'wipe'", "'wipe-left'", "entering by wipe-left 1s"},
		{"fps = 10", "fps = 10\nsync = true", "frames count from"},
		{"seed = 3", "seed = 4", "install/party"},
		{`fallback = "spare"`, `fallback = "draft"`, "install/fallback"},
		{"127.0.0.2", "127.0.0.3", `output "a" now goes to 127.0.0.3:4048`},
		{"universe = 2", "universe = 3", "only wire bytes changed"},
		{"15m", "16m", `override "party" for 16m`},
		{"GPIO5", "GPIO6", "GPIO6"},
		{"green = 0.9", "green = 0.8", "install/lobby-lamp-flash"},
		{"and 0.7", "and 0.5", "install/slow"},
		{"and 0.6", "and 0.5", "2026-11-"},
		{"and 0.8", "and 0.5", "t is 4"},
	} {
		t.Run(edit.to, func(t *testing.T) {
			t.Parallel()
			dir, files := t.TempDir(), map[string]string{}
			if err := os.CopyFS(filepath.Join(dir, Folder), os.DirFS(filepath.Join(recorded, Folder))); err != nil {
				t.Fatal(err)
			}
			edited := false
			for name, text := range venueFiles() {
				files[strings.ReplaceAll(name, edit.from, edit.to)] = strings.ReplaceAll(text, edit.from, edit.to)
				edited = edited || strings.Contains(text, edit.from)
			}
			said := runAll(t, dir, files, Request{}, edit.says)
			if !edited || !strings.Contains(said, edit.says) || edit.says == "" && said != "" {
				t.Errorf("edited: %v; the failures should say %q:\n%s", edited, edit.says, said)
			}
		})
	}
}

func TestButtonsReachShowsThatTheyDoNotName(t *testing.T) {
	for action, reached := range map[string]string{"next": "draft", "power toggle": "spare"} {
		dir, files := t.TempDir(), venueFiles()
		files[config.DefaultName] = "fps = 1\nshow = 'spare'\nlayout.strip = 1\n" + firstEntry +
			"[[button]]\npin = 'GPIO5'\npress = '" + action + "'"
		for name, text := range files {
			writeFile(t, filepath.Join(dir, name), text)
		}
		cfg, err := config.Load(filepath.Join(dir, config.DefaultName))
		if err != nil {
			t.Fatal(err)
		}
		plan, err := NewPlan(cfg, Request{})
		if err != nil || plan.find(filepath.Join(dir, Folder, installFolder, reached+extension)) == nil {
			t.Errorf("%s: there is no golden of %s (%v)", action, reached, err)
		}
	}
}

func TestShowThatCannotCatchUpIsStillRecorded(t *testing.T) {
	dir, files := t.TempDir(), map[string]string{
		config.DefaultName: "show = 'strict'\nlayout.strip = 400",
		"strict.lua": "function frame(t, dt) assert(dt < 1) " +
			"pixels.fill(t > 100 and t < 200 and 1 or 0, 0, 0) end",
	}
	if said := runAll(t, dir, files, Request{Update: true}, "") + runAll(t, dir, files, Request{}, ""); said != "" {
		t.Fatal(said)
	}
	files["strict.lua"] = strings.Replace(files["strict.lua"], "200", "300", 1)
	if runAll(t, dir, files, Request{}, "") == "" {
		t.Error("a later change passed")
	}
}

func TestOtherTimeZoneRulesChangeNothing(t *testing.T) {
	dir, files := t.TempDir(), map[string]string{config.DefaultName: `layout.strip = 1
		site = { latitude = 52, longitude = 13, timezone = "Europe/Berlin" }
		schedule = [{ play = "white", from = "sunset", until = "23:00" }]`}
	if said := runAll(t, dir, files, Request{Update: true}, ""); said != "" {
		t.Fatal(said)
	}
	cfg, err := config.Load(filepath.Join(dir, config.DefaultName))
	if err != nil {
		t.Fatal(err)
	}
	cfg.Schedule = cfg.Schedule.In(time.FixedZone("Europe/Berlin", 3600)) // as if summer time were abolished
	plan, err := NewPlan(cfg, Request{})
	if err != nil {
		t.Fatal(err)
	}
	checked, updated := plan.Timetable.Check(t.Context(), Opts{}), plan.Timetable.Update(t.Context(), Opts{})
	said := strings.Join(checked.Details(), "\n")
	if checked.Outcome != Passed || updated.Outcome != Unchanged || !strings.Contains(said, "other rules") {
		t.Errorf("%s, then %s: %s", checked.Outcome, updated.Outcome, said)
	}
}
