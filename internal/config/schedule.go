package config

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // for machines that have no time-zone files

	"github.com/lumen-lights/lumen/engine/schedule"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const maxEntries = 1000

// ParseMoment reads "now", an RFC 3339 time, or a date with or without a time on the site's clocks.
func (s *Schedule) ParseMoment(text string) (time.Time, error) {
	if strings.EqualFold(text, "now") {
		return time.Now().In(s.Location), nil
	}
	clean := strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1)
	formats := []string{
		time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly,
	}
	for _, format := range formats {
		if t, err := time.ParseInLocation(format, clean, s.Location); err == nil {
			return t.In(s.Location), nil
		}
	}
	return time.Time{}, fmt.Errorf("%.60q is not a time; "+
		"write it like 2026-12-24T18:00:00+01:00, or 2026-12-24T18:00 for the site's clocks", text)
}

func (c *Config) readSchedule(root *tomlfile.Table, zones []*zoneSection) {
	s, site := &c.Schedule, root.Table("site")
	s.Location, s.TimezoneNamed = readTimezone(site)
	s.windows.Site = schedule.Site{
		Latitude:  site.Float("latitude", 0, -90, 90),
		Longitude: site.Float("longitude", 0, -180, 180),
		Location:  s.Location,
	}
	c.checkLongitude(site)

	tables := root.Tables("schedule")
	if len(tables) > maxEntries {
		root.Errorf("schedule", "there are %d [[schedule]] entries, and the limit is %d; "+
			"one entry can list many dates", len(tables), maxEntries)
	}
	for _, t := range tables {
		window := readWindow(t, site)
		entry := readEntry(t)
		for _, schedule := range c.schedulesOf(t, zones) {
			schedule.add(entry, window, c.LengthOf(entry.Play))
		}
		if t.OK() && site.OK() && len(tables) <= maxEntries {
			c.checkOpens(t, window)
		}
	}
}

func readWindow(t, site *tomlfile.Table) schedule.Window {
	return schedule.Window{
		From:  readTime(t, "from", site),
		Until: readTime(t, "until", site),
		Days:  readList(t, "days", `["fri", "sat"]`, schedule.ParseDays),
		Dates: readList(t, "dates", `["dec 1..jan 6", "2027-03-28"]`, schedule.ParseDates),
	}
}

func readTimezone(site *tomlfile.Table) (zone *time.Location, named bool) {
	name := strings.TrimSpace(site.String("timezone", ""))
	if !site.Has("timezone") || strings.EqualFold(name, "local") {
		return time.Local, false
	}
	capitalised := regexp.MustCompile(`[a-z]+`).ReplaceAllStringFunc(strings.ToLower(name), func(word string) string {
		return strings.ToUpper(word[:1]) + word[1:]
	})
	for _, spelling := range []string{name, capitalised, strings.ToUpper(name)} {
		if zone, err := time.LoadLocation(strings.ReplaceAll(spelling, " ", "_")); err == nil && name != "" {
			return zone, true
		}
	}
	site.Errorf("timezone", `unknown timezone %.60q; `+
		`use a name from the IANA database, such as "Europe/Berlin", "America/New_York" or "UTC"`, name)
	return time.UTC, true
}

// checkLongitude catches a lost minus sign. The clocks of inhabited places are within about three hours of the sun.
func (c *Config) checkLongitude(site *tomlfile.Table) {
	const (
		mostHoursApart = 4
		polarStations  = 75 // degrees of latitude, beyond which people keep the time of their supply port
	)
	place := c.Schedule.windows.Site
	stated := c.Schedule.TimezoneNamed && site.Has("longitude") && site.OK()
	if !stated || place.Location == time.UTC || math.Abs(place.Latitude) > polarStations {
		return
	}
	_, offset := time.Date(2026, time.January, 1, 0, 0, 0, 0, place.Location).Zone()
	if apart := math.Abs(math.Remainder(float64(offset)/3600-place.Longitude/15, 24)); apart > mostHoursApart {
		const far = "%s: the sun at longitude %v is %.0f hours from the clocks of %v; west of Greenwich is negative"
		warning := fmt.Sprintf(far, site.Where("longitude"), place.Longitude, apart, place.Location)
		c.Warnings = append(c.Warnings, warning)
	}
}

// checkOpens warns of a window whose times leave it shut in every season.
func (c *Config) checkOpens(t *tomlfile.Table, window schedule.Window) {
	everyDay := schedule.Window{From: window.From, Until: window.Until}
	daily := schedule.Schedule{Site: c.Schedule.windows.Site, Windows: []schedule.Window{everyDay}}
	for month := time.January; month <= time.December; month++ {
		start := time.Date(2026, month, 20, 0, 0, 0, 0, time.UTC) // takes in both solstices
		if _, open := daily.At(start); open || len(daily.Changes(start, start.AddDate(0, 0, 2))) > 0 {
			return
		}
	}
	const neverOpens = "at this site, until does not come after from in any season, so the window never opens"
	c.Warnings = append(c.Warnings, t.Where("until")+": "+neverOpens)
}

func readTime(t *tomlfile.Table, key string, site *tomlfile.Table) schedule.Time {
	if !t.Has(key) {
		return schedule.Time{}
	}
	text, ok := expression(t.Value(key))
	if !ok {
		t.Expected(key, `a time in quotes, such as "18:30" or "sunset-15m"`)
		return schedule.Time{}
	}
	moment, err := schedule.ParseTime(text)
	if _, notDate := schedule.ParseDates(text); notDate == nil {
		t.Errorf(key, `%s is a time of day; for a range of dates write dates = "2026-12-01..2027-01-06"`, key)
	} else if err != nil {
		t.Errorf(key, "%s: %v", key, err)
	} else if moment.BySun() && (!site.Has("latitude") || !site.Has("longitude")) {
		t.Errorf(key, "%q needs to know where the lights are; "+
			"add a [site] with lines such as latitude = 52.52 and longitude = 13.405", text)
	}
	return moment
}

// readList reads one expression or a list of them.
func readList[T any](t *tomlfile.Table, key, example string, parse func(string) (T, error)) []T {
	if !t.Has(key) {
		return nil
	}
	items, isList := t.Value(key).([]any)
	if !isList {
		items = []any{t.Value(key)}
	}
	if len(items) == 0 {
		t.Errorf(key, "%s is empty, which would be never; leave the key out for every day", key)
	}
	var list []T
	for _, item := range items {
		text, ok := expression(item)
		if !ok {
			t.Expected(key, "a list such as "+example)
			return nil
		}
		value, err := parse(text)
		if err != nil {
			t.Errorf(key, "%s: %v", key, err)
		}
		list = append(list, value)
	}
	return list
}

// expression returns text, or one of TOML's unquoted dates and times as text.
func expression(value any) (string, bool) {
	switch value.(type) {
	case string, fmt.Stringer:
		return fmt.Sprint(value), true
	}
	return "", false
}
