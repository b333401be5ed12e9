package journal

import (
	"bytes"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/lumen-lights/lumen/internal/base/pace"
	"github.com/lumen-lights/lumen/internal/config"
)

// randomRun has skips, pauses, steps of the clock, and the end of summer time.
func randomRun(seed uint64, count int) []Frame {
	const fps = 60
	random := rand.New(rand.NewPCG(seed, 0))
	berlin, _ := time.LoadLocation("Europe/Berlin")
	origin := time.Date(2026, time.October, 25, 0, 59, 50, 0, time.UTC).In(berlin)
	f := Frame{
		Header: &Header{Version: version, FPS: fps, Pixels: 4, Zones: []string{"main"}, Inputs: []string{"a", "b"}},
		Events: []Event{{Zone: "main", Scene: &Scene{Play: "first", Brightness: 1}}},
		Tick:   tick{DT: 1.0 / fps, Wall: origin}.at(fps),
	}
	frames := []Frame{f}
	for len(frames) < count {
		f.Header, f.Events = nil, nil
		passed := int64(1)
		switch random.IntN(40 + 4000*(len(frames)/1500%2)) {
		case 0:
			passed += random.Int64N(5)
		case 1:
			f.Held = !f.Held
		case 2:
			f.Values[random.IntN(2)] = random.NormFloat64()
		case 3:
			f.Audio[random.IntN(len(f.Audio))] = uint16(random.Uint32())
		case 4:
			origin = origin.Add(time.Duration(random.NormFloat64() * 1e9))
		case 5:
			f.Events = []Event{{Zone: "main", Set: &Setting{Name: "text", Value: fmt.Sprint("\"\n<", len(frames))}}}
		}
		f.Number += passed
		if !f.Held {
			f.Tick = tick{f.Tick.Frame + passed, float64(passed) / fps, origin.Add(pace.Start(f.Number, fps))}.at(fps)
		}
		frames = append(frames, f)
	}
	return frames
}

func encode(t testing.TB, frames []Frame) string {
	var file bytes.Buffer
	var e Encoder
	e.SendTo(&file)
	for i := range frames {
		if err := e.Encode(&frames[i]); err != nil {
			t.Fatal(err)
		}
	}
	if err := e.Flush(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func readAll(text string) (frames []Frame, err error) {
	for f, err := range Read(strings.NewReader(text), "x.journal") {
		if err != nil {
			return frames, err
		}
		frames = append(frames, *f)
	}
	return frames, nil
}

func TestEveryFrameComesBack(t *testing.T) {
	for seed := range uint64(5) {
		frames := randomRun(seed, 5000)
		text := encode(t, frames)
		got, err := readAll(text)
		if err != nil || len(got) != len(frames) || strings.Count(text, "\n") > len(frames)/8 {
			t.Fatalf("%d frames in %d lines: %v", len(got), strings.Count(text, "\n"), err)
		}
		for i, want := range frames {
			sameTime := got[i].Tick.Wall.Format(time.RFC3339Nano) == want.Tick.Wall.Format(time.RFC3339Nano)
			want.Tick.Wall = got[i].Tick.Wall
			if !sameTime || !reflect.DeepEqual(got[i], want) {
				t.Fatalf("seed %d, frame %d is %+v, want %+v", seed, i, got[i], frames[i])
			}
		}
	}
}

// This file must open in every later release.
func TestVersion1(t *testing.T) {
	var got []string
	for f, err := range ReadFile(filepath.Join("testdata", "version1.journal")) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, fmt.Sprintf("%d %.1f %.1f %s %v %v %d %d",
			f.Number, f.Tick.T, f.Tick.DT, f.Tick.Wall.Format("05.0"), f.Held, f.Values[0], f.Audio[0], len(f.Events)))
	}
	want := []string{
		"0 0.0 0.1 00.0 false 0 0 2", "1 0.1 0.1 00.1 false 0 0 0", "2 0.2 0.1 00.2 false 0.5 4096 0",
		"5 0.5 0.3 00.5 false 0.5 4096 3", "6 0.5 0.3 00.5 true 0.5 4096 0",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestDamage(t *testing.T) {
	good := encode(t, randomRun(1, 3))
	header, _, _ := strings.Cut(good, "\n")
	for text, want := range map[string]string{
		good + `{"plain":3,"fra`:                          "3 frames",
		good + "\x00\x00\x00\n" + good:                    "6 frames",
		"\ufeff" + strings.ReplaceAll(good, "\n", "\r\n"): "3 frames",
		good + "{\"plain\n{}\n":                           "the line is damaged",
		good + `{"plain":1000000000}`:                     "plain must be",
		good + `{"inputs":{"c":1}}`:                       `no input "c"`,
		good + `{"audio":"AAAA"}`:                         "wrong length",
		good + `{"events":[{"set":{"name":"x"}}]}`:        "no zone",
		header + "\n{}":                                   "x.journal:2: the line is damaged: the first frame",
		`{"lumen_journal":2,"fps":"new"}`:                 "newer lumen",
		`{"lumen_journal":1,"fps":0}`:                     "header is damaged",
		"":                                                "not a journal",
		"pixel,r,g,b\n":                                   "x.journal:1: this is not a journal",
		strings.Repeat("x", 2*maxLineSize):                "longer than",
	} {
		frames, err := readAll(text)
		got := fmt.Sprint(len(frames), " frames")
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && got != want {
			t.Errorf("%.200q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(encode(f, randomRun(2, 100)))
	f.Fuzz(func(t *testing.T, text string) {
		frames, _ := readAll(text)
		if len(frames) == 0 {
			return
		}
		var e Encoder
		var file bytes.Buffer
		e.SendTo(&file)
		for i := range frames {
			if e.Encode(&frames[i]) != nil {
				return // a year past 9999
			}
		}
		if again, err := readAll(file.String()); e.Flush() == nil && (err != nil || len(again) > len(frames)) {
			t.Errorf("what was read does not come back: %v", err)
		}
	})
}

func record(settings config.Record, frames []Frame) error {
	r, err := Record(settings, slog.New(slog.DiscardHandler))
	for i := range frames {
		for !r.Add(&frames[i]) {
			time.Sleep(time.Millisecond)
		}
	}
	r.Close()
	<-r.done
	return err
}

func TestARecorderStaysWithinItsSizeAndEachFileStandsAlone(t *testing.T) {
	settings := config.Record{Path: filepath.Join(t.TempDir(), "night.journal"), MaxBytes: 8000}
	frames := randomRun(3, 4000)
	if err := record(settings, frames); err != nil {
		t.Fatal(err)
	}
	earlier, _ := os.ReadFile(strings.Replace(settings.Path, "night", "night.1", 1))
	latest, _ := os.ReadFile(settings.Path)
	first, firstErr := readAll(string(earlier))
	second, secondErr := readAll(string(latest))
	if firstErr != nil || secondErr != nil || len(earlier)+len(latest) > 8000+500 {
		t.Fatalf("%d and %d bytes: %v, %v", len(earlier), len(latest), firstErr, secondErr)
	}
	start := len(frames) - len(second)
	if second[0].Number != frames[start].Number || first[len(first)-1].Number != frames[start-1].Number {
		t.Errorf("frames were lost between the files")
	}
	scene := second[0].Events[0].Scene
	if !second[0].Header.Midway || scene.Play != "first" || len(scene.Settings) != 1 ||
		second[0].Values != frames[start].Values {
		t.Errorf("the second file starts with %+v, %+v", second[0], scene)
	}
}

func TestARecorderAddsToAJournalAndSparesAnyOtherFile(t *testing.T) {
	settings := config.Record{Path: filepath.Join(t.TempDir(), "night.journal"), MaxBytes: 1 << 20}
	for before, frames := range map[string]int{encode(t, randomRun(1, 3)) + `{"pla`: 13, "": 10, "fps = 60\n": 0} {
		if err := os.WriteFile(settings.Path, []byte(before), 0o600); err != nil {
			t.Fatal(err)
		}
		err := record(settings, randomRun(4, 10))
		after, _ := os.ReadFile(settings.Path)
		got, _ := readAll(string(after))
		if len(got) != frames || (err != nil) != (frames == 0) || frames == 0 && string(after) != before {
			t.Errorf("%q: %d frames, %v", before, len(got), err)
		}
	}
}
