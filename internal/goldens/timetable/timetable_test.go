package timetable

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func reread(t *testing.T, text string) *Timetable {
	t.Helper()
	path := filepath.Join(t.TempDir(), FileName)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	read, err := Read(path, path)
	if err != nil || !Sniff(path) {
		t.Fatal(err)
	}
	return read
}

func TestTextIsReadBackAlsoAsWindowsSavesIt(t *testing.T) {
	written := &Timetable{}
	written.Add("controls", "GPIO5 pressed", "param text "+Literal("a: \"b\"  # c\n[d]"), "a\ncomment")
	written.Add("playlist "+Name("é"), "once", Name("x")+" 1s", "")
	for _, text := range []string{written.Text(), "\ufeff" + strings.ReplaceAll(written.Text(), "\n", " \r\n")} {
		if read := reread(t, text); read.Text() != written.Text() || Compare(written, read).Report() != nil {
			t.Errorf("read\n%s\nwrote\n%s", read.Text(), written.Text())
		}
	}
}

// The zones have summer time in either hemisphere, of half an hour, at midnight, around Ramadan, and not at all.
func TestRecordedZoneKeepsTheDatabasesTime(t *testing.T) {
	for _, name := range []string{
		"Europe/Berlin", "Australia/Lord_Howe", "America/Santiago", "Africa/Casablanca", "Asia/Kathmandu", "UTC",
	} {
		zone, err := time.LoadLocation(name)
		if err != nil {
			t.Fatal(err)
		}
		written := &Timetable{}
		written.AddZone(zone, 2026, 2037)
		pinned, err := reread(t, written.Text()).Zone()
		if err != nil || pinned.String() != name {
			t.Fatal(name, pinned, err)
		}
		for at := time.Date(2026, 1, 1, 0, 0, 0, 0, zone); at.Year() <= 2037; at = at.Add(419 * time.Minute) {
			_, want := at.Zone()
			if _, got := at.In(pinned).Zone(); got != want {
				t.Fatalf("%s is %d s ahead at %v, not %d", name, want, at, got)
			}
		}
	}
}

func TestChangedDaysAreDescribed(t *testing.T) {
	const before = `18:00-23:00 "a", 23:00-24:00 "b"`
	for after, want := range map[string]string{
		`18:00-19:00 "a", 23:00-24:00 "b"`:    `"a" now ends at 19:00, not 23:00`,
		`17:59:30-23:00 "a", 23:00-24:00 "b"`: `"a" now starts at 17:59:30, not 18:00`,
		`18:00-23:00 "a"`:                     `no longer plays "b" from 23:00 to 24:00`,
		`06:00-07:00 "a", ` + before:          `now plays "a" from 06:00 to 07:00`,
	} {
		if got := describeDay(before, after); got != want {
			t.Errorf("%s: got %q, want %q", after, got, want)
		}
	}
}
