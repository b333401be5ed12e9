package schedule

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomMoment(random *rand.Rand) time.Time {
	return time.Unix(random.Int64N(80*365*fullDay), 0)
}

// The reference only reads the wall clock, which is right on every day without a clock change.
func TestClockWindowsAgreeWithTheWallClock(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sites := []Site{
		berlin(), place(0, 0, "America/St_Johns"), place(0, 0, "Pacific/Auckland"), place(0, 0, "Pacific/Pago_Pago"),
	}
	for range 20000 {
		site := pick(random, sites...)
		now := randomMoment(random).In(site.Location)
		if site.offset(now.Unix()-2*fullDay) != site.offset(now.Unix()+2*fullDay) {
			continue
		}
		from, until, weekday := random.IntN(24), random.IntN(25), time.Weekday(random.IntN(7))
		today, yesterday := now.Weekday() == weekday, now.AddDate(0, 0, -1).Weekday() == weekday
		want := today && now.Hour() >= from && now.Hour() < until
		if until <= from {
			want = today && now.Hour() >= from || yesterday && now.Hour() < until
		}
		window := between(fmt.Sprint(from, ":00"), fmt.Sprint(until, ":00")).onDays(weekday.String())
		if _, open := only(site, window).At(now); open != want {
			t.Fatalf("%v from %d until %d: open at %v is %v", weekday, from, until, now, open)
		}
	}
}

func TestNightAndDayShareOutAllTime(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 3000 {
		latitude := pick(random, random.Float64()*180-90, 65+random.Float64()*25, -90)
		site := Site{Latitude: latitude, Longitude: random.Float64()*360 - 180}
		now := randomMoment(random)
		_, night := only(site, between("sunset", "sunrise")).At(now)
		_, day := only(site, between("sunrise", "sunset")).At(now)
		if night == day {
			t.Fatalf("%v at %v: night and day are both %v", site, now.UTC(), day)
		}
	}
}

func TestChangesListsEveryChangeAndNoOther(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	randomTime := func() string {
		return pick(random, "00:00", "02:30", "18:00", "24:00",
			"sunset", "sunrise+12h", "dawn-12h", "dusk+3h", "nautical-dusk")
	}
	for range 60 {
		s := Schedule{Site: pick(random, berlin(), tromso(), place(10, -170, "UTC"))}
		for range 3 {
			window := between(randomTime(), randomTime())
			s.Windows = append(s.Windows, window.onDays(pick(random, "sun", "mon..sun", "thu..sat")))
		}
		start := randomMoment(random)
		end := start.AddDate(0, 0, 4)
		for _, change := range s.List(start, end) {
			if change.Index != s.indexAt(change.At) {
				t.Fatalf("%v: at %v, window %d does not take over", s, change.At, change.Index)
			}
		}
		edges := slices.Concat([]time.Time{start}, s.Changes(start, end), []time.Time{end})
		for i, edge := range edges[:len(edges)-1] {
			if i > 0 && s.indexAt(edge) == s.indexAt(edge.Add(-1)) {
				t.Fatalf("%v: nothing changes at %v", s, edge)
			}
			for now := edges[i+1].Add(-1); now.After(edge); now = now.Add(-47 * time.Minute) {
				if s.indexAt(now) != s.indexAt(edge) {
					t.Fatalf("%v: a change between %v and %v is not listed", s, edge, now)
				}
			}
		}
	}
}

// indexAt returns the index of the window in force, or -1.
func (s Schedule) indexAt(t time.Time) int {
	if active, ok := s.At(t); ok {
		return active.Index
	}
	return -1
}
