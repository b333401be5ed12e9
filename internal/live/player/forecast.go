package player

import (
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/install/steer"
)

// A forecast is what comes next in a zone. It is kept for a while, since a long schedule is slow to search.
type forecast struct {
	next        *control.Upcoming
	from, until time.Time
}

func (z *zone) upcoming(now plan.Moment) *control.Upcoming {
	const keptFor = time.Minute
	if o := z.forecast; !now.Wall.Before(o.from) && now.Wall.Before(o.until) {
		return o.next
	}
	z.forecast = forecast{from: now.Wall, until: now.Wall.Add(keptFor)}
	if next, after, found := plan.Next(z.cfg, z.Claims, now); found {
		at := now.Wall.Add(after).In(z.cfg.Schedule.Location).Round(time.Millisecond)
		z.forecast.next = &control.Upcoming{Playing: catalog.Title(next.Entry.Play), Reason: next.Reason, At: at}
		z.forecast.until = now.Wall.Add(min(after, keptFor))
	}
	return z.forecast.next
}

// why puts the decision of a zone with so many pixels into words.
func (z *zone) why(master steer.Level, pixels int) string {
	switch {
	case master.Blackout:
		return "the whole install is blacked out"
	case z.Level.Blackout:
		return "the zone is blacked out"
	}
	d := z.decision
	where := ""
	if d.Entry.Where != "" {
		where = " (" + d.Entry.Where + ")"
	}
	switch {
	case d.Over == control.ByDesk, d.Why == control.ByDesk:
		return z.whyDesk(pixels)
	case d.Why == control.ByFallback && z.cfg.Fallback.Play == "":
		return "there is no show or look named " + catalog.Title(d.Wanted.Play) + ", so a show stands in"
	case d.Why == control.ByFallback:
		return catalog.Title(d.Wanted.Play) + " keeps failing, so the fallback plays"
	case d.Why == control.ByOverride:
		return "an override is in force"
	case d.Why == control.ByHand:
		return "it was chosen by hand"
	case d.Why == control.BySchedule && d.Entry.Play == config.Off && where == "":
		return "no entry of the schedule is open"
	case d.Why == control.BySchedule:
		return "the schedule says so" + where
	case z.trial():
		return "it was named at the start"
	}
	return "it is the config's show" + where
}
