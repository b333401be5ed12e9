package schedule_test

import (
	"fmt"
	"time"

	"github.com/lumen-lights/lumen/engine/schedule"
)

func ExampleSchedule_At() {
	from, _ := schedule.ParseTime("sunset-15m")
	until, _ := schedule.ParseTime("02:00")
	days, _ := schedule.ParseDays("fri..sat")
	berlin := schedule.Site{Latitude: 52.52, Longitude: 13.405, Location: time.FixedZone("CET", 3600)}
	window := schedule.Window{From: from, Until: until, Days: []schedule.Days{days}}
	s := schedule.Schedule{Site: berlin, Windows: []schedule.Window{window}}

	active, open := s.At(time.Date(2026, time.December, 20, 1, 30, 0, 0, berlin.Location))
	fmt.Println(open, active.Opened.Format("Mon 15:04"), active.Closes.Format("Mon 15:04"))
	// Output: true Sat 15:38 Sun 02:00
}
