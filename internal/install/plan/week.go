package plan

import (
	"time"

	"github.com/lumen-lights/lumen/engine/schedule"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
)

// Foreseen returns the claims that will count at another time, as far as anyone can tell now. Nobody knows what a desk
// or a failing show will do, and the choices of the past are not on record.
func (c Claims) Foreseen(now Moment, at time.Time) Claims {
	if at.Before(now.Wall) {
		return Claims{Instead: c.Instead}
	}
	return Claims{Instead: c.Instead, Overrides: c.Overrides, Manual: c.Manual, Skip: c.Skip}
}

// Spans says what a zone plays in a period, unless someone steps in.
func Spans(zone *config.Config, claims Claims, now Moment, period control.Period) (spans []control.Span) {
	add := func(from, until time.Time, choice Choice) {
		from, until = later(from, period.From).In(period.From.Location()), earlier(until, period.Until)
		span := control.Span{
			Period:  control.Period{From: from, Until: until.In(from.Location())},
			Playing: catalog.Title(choice.Entry.Play), Reason: choice.Reason,
			Brightness: choice.Entry.Brightness, Where: choice.Entry.Where,
		}
		switch last := len(spans) - 1; {
		case !from.Before(until):
		case last >= 0 && continues(spans[last], span):
			spans[last].Until = span.Until
		default:
			spans = append(spans, span)
		}
	}
	addDue := func(from, until time.Time) {
		from, until = later(from, period.From), earlier(until, period.Until)
		if !claims.FollowSchedule(zone) {
			add(from, until, Due(zone, claims, now))
			return
		}
		choices := map[int]Choice{} // asking the schedule for every span would grow with the square of its entries
		for _, span := range zone.Schedule.Spans(from, until) {
			if _, known := choices[span.Entry]; !known {
				choices[span.Entry] = Due(zone, claims, Moment{Wall: span.From})
			}
			add(span.From, span.Until, choices[span.Entry])
		}
	}

	addDue(period.From, now.Wall)
	claims = claims.Foreseen(now, now.Wall)
	for moment := now; moment.Wall.Before(period.Until); {
		claims = claims.Standing(zone, moment)
		if claims.Manual == nil && len(claims.Overrides) == 0 {
			addDue(moment.Wall, period.Until)
			break
		}
		_, after, ends := Next(zone, claims, moment)
		if !ends || after <= 0 {
			after = period.Until.Sub(moment.Wall)
		}
		add(moment.Wall, moment.Wall.Add(after), choose(zone, claims, moment))
		moment = moment.Add(after)
	}
	return spans
}

func continues(span, next control.Span) bool {
	span.Period = next.Period
	return span == next
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// Days returns days on the site's clocks, from the one that a moment is in.
func Days(site schedule.Site, moment time.Time, count int) (days []control.Day) {
	year, month, first := moment.In(site.Location).Date()
	midnight := func(day int) time.Time {
		t := time.Date(year, month, day, 0, 0, 0, 0, site.Location)
		if t.Hour() == 23 { // the clocks skip midnight
			return t.Add(time.Hour)
		}
		return t
	}
	for day := first; day < first+count; day++ {
		days = append(days, withSun(site, control.Period{From: midnight(day), Until: midnight(day + 1)}))
	}
	return days
}

func withSun(site schedule.Site, period control.Period) control.Day {
	const polarDay = 24*time.Hour - time.Minute
	day := control.Day{Period: period, Daylight: []control.Period{}}
	if site.Latitude == 0 && site.Longitude == 0 {
		return day
	}
	sunrise, _ := schedule.ParseTime("sunrise")
	sunset, _ := schedule.ParseTime("sunset")
	sun := schedule.Schedule{Site: site, Windows: []schedule.Window{{From: sunrise, Until: sunset}}}
	for _, up := range sun.Openings(period.From, period.Until) {
		light := control.Period{From: up.Opened.In(site.Location), Until: up.Closes.In(site.Location)}
		day.Daylight = append(day.Daylight, light)
		if light.Until.Sub(light.From) >= polarDay {
			continue
		}
		if !light.From.Before(period.From) {
			day.Sunrise = light.From
		}
		if light.Until.Before(period.Until) {
			day.Sunset = light.Until
		}
	}
	return day
}
