package player

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/shows"
)

// With its own settings, the scene pair gives 0.1 + 0.5 × (0.3 - 0.1) = 0.2.
const (
	pair      = "[[scene]]\nname = 'pair'\nlayer = [{ show = 'one' }, { show = 'three', opacity = 0.5 }]\n"
	looksFile = "lumen-state.json.looks"
)

func (r *rig) settlesAt(red float64, reason control.Reason) {
	r.t.Helper()
	r.skip(0)
	r.want(red, reason)
}

func (r *rig) refuses(words, why string) {
	r.t.Helper()
	if err := r.try(words); err == nil || !strings.Contains(err.Error(), why) {
		r.t.Errorf("%s: %v, want %q", words, err, why)
	}
}

// keepDinner keeps a look of 0.5 × (0.1 + 0.25 × (0.9 - 0.1)) = 0.15, and then changes all that went into it.
func (r *rig) keepDinner() {
	set := func(red string) {
		if err := r.Do(control.Action{Verb: control.Param, Name: "red", Value: red, Layer: 2}); err != nil {
			r.t.Fatal(err)
		}
	}
	r.do("show pair")
	set("0.9")
	r.do("opacity three 25%")
	r.do("brightness 0.5")
	r.do("keep-look dinner")
	set("0.3")
	r.do("opacity 2 1")
	r.do("brightness 1")
	r.do("resume")
}

func TestOpacityIsSetAndSaved(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'pair'", pair).boot(noon)
	r.want(0.2, control.ByConfig)
	r.do("opacity 2 0.25")
	r.settlesAt(0.15, control.ByConfig)
	r.boot(noon).want(0.15, control.ByConfig)
	if got := r.Status().Layers[1].Opacity; got != 0.25 {
		t.Errorf("the status has an opacity of %v", got)
	}
	r.refuses("opacity 3 1", "no layer 3")
	r.refuses("opacity thre 1", `did you mean "three"`)
	r.refuses("opacity 1 2", "from 0 to 1")
	r.edit("fps = 10\nshow = 'pair'" + hardware + strings.Replace(pair, "0.5", "0.75", 1))
	r.settlesAt(0.25, control.ByConfig)
	r.do("show three")
	r.do("opacity 1 0.5")
	r.settlesAt(0.15, control.ByHand)
}

func TestALookBringsBackTheSettingsOfTheMoment(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'two'", pair).boot(noon)
	r.keepDinner()
	r.boot(noon).do("show dinner")
	r.settlesAt(0.15, control.ByHand)
	r.do("opacity 2 0")
	r.boot(noon).want(0.05, control.ByHand)
	r.do("show dinner")
	r.settlesAt(0.15, control.ByHand)
	r.do("show pair")
	r.settlesAt(0.3, control.ByHand)

	// As a section of the config it gives the same light, also to a render.
	cfg, err := config.Parse(r.Config().Path, hardware+pair+r.Looks()[0].Section)
	if err != nil {
		t.Fatal(err)
	}
	want := replayed(t, r.Config(), offline.Job{Show: "dinner", Frames: 1})
	if got := replayed(t, cfg, offline.Job{Show: "dinner", Frames: 1}); !slices.Equal(got, want) {
		t.Errorf("the section gives %q, and the kept look %q", got, want)
	}
}

func TestNoChangeLosesALook(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'two'", pair+"[[look]]\nname = 'fixed'\nplay = 'one'\n").boot(noon)
	r.keepDinner()
	r.do("keep-look dinner")
	r.do("show dinner")
	r.settlesAt(0.2, control.ByHand)
	r.do("restore-look dinner")
	r.do("rename-look dinner supper")
	r.settlesAt(0.15, control.ByHand)
	r.do("delete-look supper")
	r.settlesAt(0.2, control.ByConfig)
	r.boot(noon).do("restore-look supper")
	r.do("restore-look dinner")
	for words, why := range map[string]string{
		"keep-look one": "is taken", "keep-look fixed": "is taken", "keep-look off": "is taken",
		"keep-look ../x": "will not do", "keep-look x.lua": "will not do", "delete-look fixed": "is in the config",
		"rename-look supper dinner": "another look", "rename-look supper pair": "is taken",
		"delete-look super": `did you mean "supper"`, "restore-look supper": "no deleted look",
	} {
		r.refuses(words, why)
	}
	r.do("override supper 1h")
	r.settlesAt(0.15, control.ByOverride)
	r.do("show off")
	r.skip(0)
	r.refuses("keep-look dark", "nothing is playing")

	const newer = `{"lumen_looks": 2}`
	r.write(looksFile, newer)
	r.refuses("delete-look supper", "newer lumen")
	if text, _ := os.ReadFile(filepath.Join(r.dir, looksFile)); string(text) != newer {
		t.Errorf("a newer lumen's file became %q", text)
	}
}

func TestALostLookDoesNotKeepTheLightsDark(t *testing.T) {
	for asked, standIn := range map[string]float64{
		"show = 'two'\nschedule = [{ play = 'dinner' }]":                                      0.2,
		"show = 'two'\nfallback = 'one'\nschedule = [{ play = 'dinner' }]":                    0.1,
		"show = 'list'\nplaylist = [{ name = 'list', shows = ['dinner'] }]\nfallback = 'one'": 0.1,
		"show = 'dinner'": 0.7,
	} {
		r := newRig(t, "fps = 10\nshow = 'two'", pair)
		r.write(shows.Default+".lua", steady(0.7))
		r.boot(noon).keepDinner()
		r.edit("fps = 10\n" + asked + hardware + pair)
		r.skip(0)
		reason := r.Status().Reason
		r.want(0.15, reason)
		r.refuses("delete-look dinner", "the config plays")

		r.stop()
		r.write(config.DefaultName, "oops")
		r.write(looksFile, "\x00\x00\x00")
		r.boot(noon).want(0.15, reason) // from the last good copy of the config, and the backup of the looks

		r.stop()
		r.write(looksFile+".bak", "")
		r.boot(noon).settlesAt(standIn, control.ByFallback)
		r.do("show three")
		r.do("keep-look dinner")
		r.do("resume")
		r.settlesAt(0.3, reason)
		if aside, _ := filepath.Glob(filepath.Join(r.dir, looksFile+"*damaged*")); len(aside) != 2 {
			t.Errorf("the damaged files were kept as %q", aside)
		}
	}
}

func TestAnEntryAndAZoneAdjustALook(t *testing.T) {
	const sections = `
[[scene]]
name = "parts"
layer = [{ show = "one", group = "1" }, { show = "two" }, { show = "three", group = "4" }]
[[look]]
name = "soft"
play = "parts"
brightness = 0.5
layer = [{ show = "three", params = { red = 0.8 } }, { show = "two", opacity = 0.5 }]
[[schedule]]
zone = "lobby"
play = "soft"
from = "13:00"
brightness = 0.5
params = { red = 0.4 }
`
	r := newRig(t, "fps = 10\nshow = 'soft'", lobby+sections).boot(noon)
	r.do("zone lobby override soft 1m")
	r.wantReds("[0.07 0.05 0.05 0.40]")
	r.skip(time.Hour)
	r.wantReds("[0.07 0.05 0.05 0.10]")
}

func TestAReplayNeedsNoKeptLook(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'two'", pair+"[record]\n").boot(noon)
	live := []string{r.sent()}
	r.keepDinner()
	for _, words := range []string{"show dinner", "opacity 1 0.3", "delete-look dinner", "opacity 1 0.6"} {
		r.do(words)
		for range 12 {
			r.advance(1)
			live = append(live, r.sent())
		}
	}
	cfg := r.Config().WithKeptLooks(nil)
	r.stop()
	if got := replayed(t, cfg, offline.Job{Replay: cfg.Record.Path}); !slices.Equal(got, live) {
		t.Errorf("the replay is\n%q, and the run was\n%q", got, live)
	}
}

const evenings = `
[site]
latitude = 52.52
longitude = 13.405
timezone = "Europe/Berlin"
[[schedule]]
play = "one"
from = "18:00"
until = "02:00"
[[schedule]]
play = "two"
dates = "dec 21"
from = "20:00"
until = "21:00"
brightness = 0.5
`

func TestTheWeekIsWhatThenPlays(t *testing.T) {
	r := newRig(t, "fps = 10", lobby+evenings).boot(noon)
	r.do("show three")
	r.do("override two 2h")
	r.do("override off 1h")
	r.do("zone lobby override one 30h")
	week, err := r.Week("")
	if err != nil {
		t.Fatal(err)
	}
	var listed []string
	for _, span := range week.Zones[0].Spans[:10] {
		listed = append(listed, span.From.Format("15:04 ")+span.Playing)
	}
	const want = "00:00 one, 02:00 off, 13:00 off, 14:00 two, 15:00 three, 18:00 one, 02:00 off, 18:00 one, " +
		"20:00 two, 21:00 one"
	if got := strings.Join(listed, ", "); got != want {
		t.Errorf("the week starts\n%s, want\n%s", got, want)
	}
	// Almanacs give 08:15 and 15:54 for Berlin at the solstice.
	sunrise, sunset := week.Days[1].Sunrise.Round(time.Minute), week.Days[1].Sunset.Round(time.Minute)
	if got := sunrise.Format("15:04") + sunset.Format(" 15:04"); got != "08:15 15:54" {
		t.Errorf("the sun rises and sets at %s", got)
	}
	for r.clock.Now().Before(week.Days[6].Until.Add(-4 * time.Hour)) {
		r.skip(197 * time.Minute)
		for i, zone := range r.Status().Zones {
			spans := week.Zones[i].Spans
			span := spans[slices.IndexFunc(spans, func(s control.Span) bool { return s.Until.After(r.clock.Now()) })]
			if span.Playing != zone.Playing || span.Reason != zone.Reason {
				t.Fatalf("at %v, %s plays %s by %s, but the week had %+v",
					r.clock.Now(), zone.Name, zone.Playing, zone.Reason, span)
			}
		}
	}
}

func TestAPreviewShowsAnotherMomentAndLeavesTheLightsAlone(t *testing.T) {
	r := newRig(t, "fps = 10", lobby+evenings).boot(noon)
	r.do("zone lobby param red 0.6")
	r.do("zone lobby override one 10h")
	for moment, want := range map[string]string{
		"2026-12-20T19:00": "[0.10 0.10 0.10 0.10]",
		"2026-12-21T20:30": "[0.10 0.10 0.60 0.60]",
		"2026-12-22T09:00": "[0.00 0.00 0.60 0.60]",
		"2026-12-20T09:00": "[0.00 0.00 0.60 0.60]",
		"soon":             "is not a time",
		"9999-01-01":       "hundred years",
	} {
		got := ""
		for light, err := range r.LightAt(moment, time.Second) {
			got = fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprintf("%.2f", light.R)
			}
			break
		}
		if !strings.Contains(got, want) {
			t.Errorf("at %s: %s, want %s", moment, got, want)
		}
	}
	r.wantReds("[0.00 0.00 0.10 0.10]")
}

func TestSoundCanBeFakedForAWhile(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'ear'", "")
	r.write("ear.lua", "function pixel() return audio.onset and 1 or audio.bands[1], 0, 0 end")
	r.boot(noon).do("input audio.bass 0.25")
	r.settlesAt(0.25, control.ByConfig)
	r.do("input audio.bpm 90")
	hits := 0
	for range 101 {
		r.advance(1)
		hits += int(r.red())
	}
	if hits != 15 || !r.Status().AudioFaked {
		t.Errorf("ten seconds at 90 bpm had %d hits", hits)
	}
	r.skip(10 * time.Minute)
	r.want(0, control.ByConfig)
	r.do("input audio.bass 0.5")
	r.do("input audio.faked off")
	r.settlesAt(0, control.ByConfig)
	r.refuses("input audio.bas 1", `did you mean "audio.bass"`)
}
