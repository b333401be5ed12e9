package check

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/repertoire"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// DefaultWatch is how long each show is watched from its start.
const DefaultWatch = 2 * time.Minute

// sampleLength is the length of a later sample of a show, and of the time before and after a transition.
const sampleLength = 4 * time.Second

// A trial is something to watch for flashes.
type trial struct {
	name string
	job  offline.Job
}

// itemsOf returns what an entry plays on the whole layout, with the transitions of a playlist.
func itemsOf(cfg *config.Config, entry config.Entry) []*repertoire.Item {
	start := offline.DefaultDate(cfg)
	times := []repertoire.Stretch{{From: start, Until: start.AddDate(1, 0, 0)}}
	var shows, transitions []*repertoire.Item
	for _, selection := range catalog.SelectionsOf(cfg, entry) {
		shows = append(shows, &repertoire.Item{Selection: selection, Times: times})
	}
	for i, from := range shows {
		if to := shows[(i+1)%len(shows)]; !to.Selection.Same(from.Selection) {
			transitions = append(transitions, &repertoire.Item{Selection: to.Selection, From: from, Times: times})
		}
	}
	return append(shows, transitions...)
}

func trialOf(cfg *config.Config, item *repertoire.Item, watch time.Duration) trial {
	t := trial{name: describe(item.Selection, item.Zone, cfg)}
	t.job = offline.Job{Show: item.Selection.Play, Zone: item.Zone, Events: item.Events}
	for _, event := range item.Events {
		t.name += strings.TrimRight(" after "+event.Name+" "+event.Value, " ")
	}
	change := pace.FrameAt(sampleLength, cfg.FPS)
	t.job.Selections = func(frame int64) catalog.Selection {
		if item.From != nil && frame < change {
			return item.From.Selection
		}
		return item.Selection
	}
	if item.From != nil {
		t.name = "the transition from " + describe(item.From.Selection, "", cfg) + " to " + t.name
		length := 2*sampleLength + max(item.Selection.Transition.Time, 0)
		t.job.Ticks = repertoire.Ticks(cfg.FPS, frameRun(0, length, cfg.FPS), item.Times[0].From)
	} else {
		t.job.Ticks = ticksToWatch(cfg.FPS, item.Times, watch)
	}
	t.job.Frames = len(t.job.Ticks)
	return t
}

// withInputsAtEnds returns the trial with all inputs at their lowest, and at their highest, where that changes any.
func (t trial) withInputsAtEnds(cfg *config.Config) (trials []trial) {
	for end := range 2 {
		changed := t
		for _, in := range cfg.Inputs {
			if value := [...]float64{in.Min, in.Max}[end]; value != in.Default {
				event := offline.Event{Frame: config.FromTheStart, Name: in.Name, Value: fmt.Sprint(value)}
				changed.job.Inputs = append(changed.job.Inputs, event)
				changed.name += ", " + event.Name + " at " + event.Value
			}
		}
		if changed.job.Inputs != nil {
			trials = append(trials, changed)
		}
	}
	return trials
}

func trialOfMix(cfg *config.Config, mix *repertoire.Mix, watch time.Duration) trial {
	var names []string
	for _, zone := range cfg.PlayedZones() {
		if selection, plays := mix.Selections[zone.Zone.Name]; plays {
			names = append(names, describe(selection, zone.Zone.Name, cfg))
		}
	}
	ticks := ticksToWatch(cfg.FPS, mix.Times, watch)
	return trial{strings.Join(names, " with "), offline.Job{Mix: mix.Selections, Ticks: ticks, Frames: len(ticks)}}
}

func frameRun(first int64, length time.Duration, fps int) []int64 {
	numbers := make([]int64, max(pace.FrameAt(length, fps), 1))
	for i := range numbers {
		numbers[i] = first + int64(i)
	}
	return numbers
}

// ticksToWatch returns every frame for a while, and then samples ever further apart, up to a year of the show's time.
// Their dates and times of day are spread over the stretches, and include each full hour.
func ticksToWatch(fps int, times []repertoire.Stretch, watch time.Duration) []engine.Tick {
	const year = 365 * 24 * time.Hour
	var starts []time.Duration
	for at := watch + sampleLength; at < year; {
		starts = append(starts, at)
		if at < time.Hour {
			at += max(at/8, 2*sampleLength)
		} else {
			at += at / 2
		}
	}
	hours := fullHours(times)
	walls := append(hours, repertoire.SpreadOver(times, max(len(starts)-len(hours), 1))...)
	slices.SortFunc(walls, time.Time.Compare)
	for len(starts) < len(walls) {
		starts = append(starts, starts[len(starts)-1]+2*sampleLength)
	}
	numbers := frameRun(0, watch, fps)
	unbroken := len(numbers)
	for _, at := range starts {
		numbers = append(numbers, frameRun(pace.FrameAt(at, fps), sampleLength, fps)...)
	}
	ticks := repertoire.Ticks(fps, numbers, times[0].From)
	inSample := (len(ticks) - unbroken) / len(starts)
	for i := range ticks[unbroken:] {
		ticks[unbroken+i].Wall = walls[i/inSample].Add(pace.Start(int64(i%inSample), fps))
	}
	return ticks
}

// fullHours returns the first moment in the stretches at which the clock strikes each hour of the day.
func fullHours(times []repertoire.Stretch) []time.Time {
	var moments []time.Time
	var found [24]bool
	for _, stretch := range times {
		from := stretch.From
		at := time.Date(from.Year(), from.Month(), from.Day(), from.Hour(), 0, 0, 0, from.Location())
		for ; at.Before(stretch.Until) && len(moments) < len(found); at = at.Add(time.Hour) {
			if !at.Before(from) && !found[at.Hour()] {
				found[at.Hour()], moments = true, append(moments, at)
			}
		}
	}
	return moments
}
