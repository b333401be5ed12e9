package saved

import (
	"bytes"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func dimmed(brightness float64) State {
	state := Fresh()
	state.Brightness = brightness
	return state
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

// This file must open in every later release.
func TestVersion1(t *testing.T) {
	at := func(hour int) time.Time { return time.Date(2026, 12, 20, hour, 0, 0, 0, time.UTC) }
	want := State{
		Version: version, Brightness: 0.5, Blackout: true, Choices: Choices{
			Manual:    &Hold{Play: "fire", Since: at(18), Over: "rings"},
			Overrides: []Hold{{Play: "off", Since: at(19), Until: at(20)}},
			Params: []Param{
				{Key{Show: "rings", Name: "speed"}, "2"},
				{Key{"night", 2, "sparkle", "color", "#ffffff", ""}, "#ff8800"},
			},
		},
	}
	if got, err := read(filepath.Join("testdata", "version1.json")); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestADamagedFileGivesWayToItsBackup(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"empty":       func([]byte) []byte { return nil },
		"truncated":   func(data []byte) []byte { return data[:len(data)/2] },
		"zero-filled": func(data []byte) []byte { return make([]byte, len(data)) },
		"senseless":   func(data []byte) []byte { return bytes.Replace(data, []byte("0.25"), []byte("25"), 1) },
	} {
		path := filepath.Join(t.TempDir(), "state.json")
		if err := Save(path, dimmed(0.25)); err != nil {
			t.Fatal(err)
		}
		good, _ := os.ReadFile(path)
		write(t, path, damage(good))
		state, err := Load(path)
		kept, keptErr := os.ReadFile(path + ".damaged")
		if state.Brightness != 0.25 || err == nil || keptErr != nil || !bytes.Equal(kept, damage(good)) {
			t.Errorf("%s: %+v, %v", name, state, err)
		}
		write(t, backup(path), damage(good))
		if state, err := Load(path); state.Brightness != 1 || err == nil || errors.Is(err, ErrDoNotOverwrite) {
			t.Errorf("%s, both: %+v, %v", name, state, err)
		}
	}
}

func TestFilesThatAreNotOursToReplace(t *testing.T) {
	for _, content := range []string{`{"version": 3, "brightness": "new"}`, `{"name": "something else"}`} {
		path := filepath.Join(t.TempDir(), "state.json")
		write(t, path, []byte(content))
		state, err := Load(path)
		kept, _ := os.ReadFile(path)
		if !errors.Is(err, ErrDoNotOverwrite) || state.Brightness != 1 || string(kept) != content {
			t.Errorf("%s: %+v, %v", content, state, err)
		}
	}
}

func TestAKeeperSavesSeldomAndAtTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "state.json")
		keeper := Keep(path, Fresh(), slog.New(slog.DiscardHandler))
		seen := map[float64]bool{}
		for i := range 1000 { // a slider dragged for 100 s
			keeper.Update(dimmed(float64(i+1) / 1001))
			time.Sleep(100*time.Millisecond + 1)
			synctest.Wait()
			if state, err := read(path); err == nil {
				seen[state.Brightness] = true
			}
		}
		keeper.Close()
		if state, _ := Load(path); len(seen) != 4 || state.Brightness != 1000.0/1001 {
			t.Errorf("saved %v, and at the end %+v", seen, state)
		}
	})
}

func TestAKeeperOutlastsADiskThatFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := filepath.Join(t.TempDir(), "not mounted")
		var logged bytes.Buffer
		keeper := Keep(filepath.Join(dir, "state.json"), Fresh(), slog.New(slog.NewTextHandler(&logged, nil)))
		defer keeper.Close()
		keeper.Update(dimmed(0.5))
		time.Sleep(time.Hour)
		if err := os.Mkdir(dir, 0o700); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Minute)
		synctest.Wait()
		state, _ := Load(filepath.Join(dir, "state.json"))
		if state.Brightness != 0.5 || strings.Count(logged.String(), "\n") != 1 {
			t.Errorf("%+v; logged %s", state, &logged)
		}
	})
}

// This file must open in every later release.
func TestVersion2(t *testing.T) {
	state, err := read(filepath.Join("testdata", "version2.json"))
	main, lobby := state.Zone("main"), state.Zone("lobby")
	if err != nil || state.Brightness != 0.5 || !main.Blackout || len(main.Overrides) != 2 ||
		main.Overrides[1].Play != "off" || lobby.Brightness != 0.25 || lobby.Manual.Play != "fire" ||
		lobby.Params[0].Value != "2" || state.Zone("new").Brightness != 1 {
		t.Errorf("got %+v, %v", state, err)
	}
}

func TestWhatDecidesOverLightIsSavedAtOnceButAFloodIsNot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "state.json")
		keeper := Keep(path, Fresh(), slog.New(slog.DiscardHandler))
		defer keeper.Close()
		isSavedAtOnce := func(state State) bool {
			keeper.Update(state)
			time.Sleep(time.Millisecond)
			synctest.Wait()
			onDisk, _ := read(path)
			return reflect.DeepEqual(onDisk, state)
		}
		dark := Fresh()
		dark.Blackout = true
		held := Fresh().WithZone("lobby", Zone{Brightness: 1, Choices: Choices{Manual: &Hold{Play: "off"}}})
		for _, state := range []State{dark, dimmed(0), held, Fresh().WithZone("lobby", Zone{})} {
			if !isSavedAtOnce(state) || !isSavedAtOnce(Fresh()) {
				t.Errorf("%+v, or its end, had to wait", state)
			}
		}
		saves := 0
		for range 100 {
			if isSavedAtOnce(dark) && isSavedAtOnce(Fresh()) {
				saves += 2
			}
		}
		if saves > urgentBurst {
			t.Errorf("a flood was saved %d times", saves)
		}
	})
}
