package check

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/progress"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/goldens/repertoire"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/flash"
	"github.com/lumen-lights/lumen/internal/install/offline"
)

// A finding is how one kind of flash went in a trial.
type finding struct {
	share        float64 // the highest
	worst, first engine.Tick
	exceeded     bool // in the frame first
}

func (f *finding) note(share, allowed float64, tick engine.Tick) {
	if share > f.share {
		f.share, f.worst = share, tick
	}
	if share > allowed && !f.exceeded {
		f.exceeded, f.first = true, tick
	}
}

// An outcome is what a trial has shown.
type outcome struct {
	general, red finding
	held         int // frames that the limiter changed
}

func (o outcome) share() float64 { return max(o.general.share, o.red.share) }

// checkFlashes watches the named shows, or else all that the install can play: each thing alone, and then the zones
// together.
func (c *checker) checkFlashes(named []string, watch time.Duration) {
	field := "the whole layout as one field of view"
	if c.cfg.Flashes.Field > 0 {
		field = fmt.Sprintf("any field of view %g wide", c.cfg.Flashes.Field)
	}
	fmt.Fprintln(c.report, "\nflashes: more than three a second may cover", percent(c.cfg.Flashes.Area), "of", field)
	c.warnOfCoarseOutputs()
	if len(named) > 0 {
		for _, ref := range named {
			for _, item := range itemsOf(c.cfg, catalog.EntryFor(c.cfg, ref)) {
				c.judgeItem(item, watch)
			}
		}
		return
	}
	plays := repertoire.Of(c.cfg, offline.Timezone(c.cfg))
	alone := map[*repertoire.Item]float64{}
	items := plays.Items()
	for _, item := range items {
		alone[item] = c.judgeItem(item, watch)
	}
	if len(c.cfg.PlayedZones()) > 1 {
		// What breaks a limit alone has been reported, and what never flashes adds nothing.
		c.checkMixes(plays, slices.DeleteFunc(items, func(item *repertoire.Item) bool {
			return item.From != nil || alone[item] == 0 || alone[item] > c.cfg.Flashes.Area
		}), alone, watch)
	}
}

// checkMixes watches the zones together, since their flashes add up and they may share a supply.
func (c *checker) checkMixes(
	plays *repertoire.Repertoire, flashing []*repertoire.Item, alone map[*repertoire.Item]float64, watch time.Duration,
) {
	const mostMixes = 32
	if len(flashing) == 0 {
		return
	}
	start := time.Date(repertoire.FirstYear, time.January, 1, 0, 0, 0, 0, offline.Timezone(c.cfg))
	sums := map[*repertoire.Mix]float64{}
	mixes := slices.DeleteFunc(plays.Mixes(start, start.AddDate(1, 0, 0)), func(mix *repertoire.Mix) bool {
		for _, item := range flashing {
			if item.Selection.Same(mix.Selections[item.Zone]) && item.Events == nil {
				sums[mix] += alone[item]
			}
		}
		return sums[mix] == 0
	})
	slices.SortStableFunc(mixes, func(a, b *repertoire.Mix) int { return cmp.Compare(sums[b], sums[a]) })
	if len(mixes) > mostMixes {
		fmt.Fprintf(c.report, "  of %d ways in which the zones play together, the %d that flash most are watched\n",
			len(mixes), mostMixes)
		mixes = mixes[:mostMixes]
	}
	for _, mix := range mixes {
		c.judge(trialOfMix(c.cfg, mix, watch))
	}
	chooses := func(call repertoire.Call) bool { return call.Action.Verb != control.Input }
	if !slices.ContainsFunc(repertoire.Calls(c.cfg), chooses) {
		return
	}
	// Controls can put on together what no schedule does.
	worst := &repertoire.Mix{Selections: map[string]catalog.Selection{}, Times: flashing[0].Times}
	var events []offline.Event
	slices.SortStableFunc(flashing, func(a, b *repertoire.Item) int { return cmp.Compare(alone[b], alone[a]) })
	for _, item := range flashing {
		if _, taken := worst.Selections[item.Zone]; !taken {
			worst.Selections[item.Zone], events = item.Selection, append(events, item.Events...)
		}
	}
	isWorst := func(mix *repertoire.Mix) bool {
		return maps.EqualFunc(mix.Selections, worst.Selections, catalog.Selection.Same)
	}
	if len(worst.Selections) > 1 && (events != nil || !slices.ContainsFunc(mixes, isWorst)) {
		t := trialOfMix(c.cfg, worst, watch)
		t.name, t.job.Events = t.name+", if chosen together", events
		c.judge(t)
	}
}

// warnOfCoarseOutputs names those on which rounding alone can make a flash.
func (c *checker) warnOfCoarseOutputs() {
	const fewestLevels = 32
	for _, out := range c.cfg.Outputs {
		if levels := len(out.Chip.Duty); levels < fewestLevels {
			c.warn(fmt.Sprintf("%s: output %q has only %d levels, so it may flash where the light asked for does not",
				out.Where, out.Name, levels))
		}
	}
}

// judgeItem watches an item with the inputs at their defaults, and returns that share. If it passes, it is also
// watched with all inputs at each end of their range.
func (c *checker) judgeItem(item *repertoire.Item, watch time.Duration) float64 {
	t := trialOf(c.cfg, item, watch)
	share := c.judge(t)
	if item.From == nil && share <= c.cfg.Flashes.Area {
		for _, other := range t.withInputsAtEnds(c.cfg) {
			c.judge(other)
		}
	}
	return share
}

// judge runs a trial and reports it. It returns the highest share that flashed.
func (c *checker) judge(t trial) float64 {
	result, err := c.watch(t)
	if err != nil {
		t.job.Ticks = repertoire.Steady(t.job.Ticks)
		result, err = c.watch(t)
	}
	if err != nil {
		c.fail(err)
	}
	verdict := "no fast flashes"
	switch {
	case result.general.exceeded || result.red.exceeded:
		verdict = "over the limit, on " + percent(result.share())
	case err != nil:
		verdict = "not checked, since it fails"
	case result.share() > 0:
		verdict = "within the limit, on " + percent(result.share())
	}
	if result.held > 0 {
		verdict += fmt.Sprintf("; the limiter changes %d of %d frames", result.held, t.job.Frames)
	}
	c.printOnce(c.report, "  "+t.name+": "+verdict)
	c.failIfExceeded(t.name, "general", result.general)
	c.failIfExceeded(t.name, "red", result.red)
	return result.share()
}

func (c *checker) failIfExceeded(name, kind string, f finding) {
	if f.exceeded {
		c.fail(fmt.Errorf("%s: over the %s flash limit from t = %.2f s (%s), on up to %s of the field of view "+
			"(at t = %.2f s); slow it, dim it or make it smaller, or set limit = true in [flashes]",
			name, kind, f.first.T, f.first.Wall.Format("Mon 2006-01-02 15:04:05"), percent(f.share), f.worst.T))
	}
}

// percent rounds up, so that a share that is over a limit never reads as the limit.
func percent(share float64) string {
	return strconv.FormatFloat(math.Abs(math.Ceil(1000*share-1e-9))/10, 'f', -1, 64) + " %"
}

func (c *checker) watch(t trial) (result outcome, err error) {
	bar := progress.Start(c.remarks, t.name, t.job.Frames)
	defer bar.Stop()
	meter, gains, ticks := flash.NewMeter(c.cfg), make([]float32, c.cfg.Layout.Len()), t.job.Ticks
	err = offline.Render(c.cfg, t.job, offline.Observer{Converted: func(frame offline.Converted) {
		frame.Pipeline.Gains(gains)
		reading := meter.Add(ticks[0].Frame, frame.Light, gains)
		result.general.note(reading.General, c.cfg.Flashes.Area, ticks[0])
		result.red.note(reading.Red, c.cfg.Flashes.Area, ticks[0])
		if frame.Held {
			result.held++
		}
		ticks = ticks[1:]
		bar.Step()
	}})
	return result, err
}

// describe names a selection by its show, and by what the config changes about it.
func describe(selection catalog.Selection, zone string, cfg *config.Config) string {
	words := []string{catalog.Title(selection.Play)}
	for _, setting := range slices.Concat(selection.Offered, selection.Params) {
		words = append(words, setting.Name+"="+setting.Value)
	}
	if selection.Brightness != 1 {
		words = append(words, "at", percent(selection.Brightness))
	}
	if zone != "" && len(cfg.Zones) > 0 {
		words = append(words, "in", zone)
	}
	return strings.Join(words, " ")
}
