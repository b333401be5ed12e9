package remote

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

const patience = 30 * time.Second

// A fakeInstall records what the remotes ask for and log.
type fakeInstall struct {
	delay time.Duration // that each action takes

	mu      sync.Mutex
	status  control.Status
	actions []string
	dropped int
	log     bytes.Buffer
}

func newFakeInstall() *fakeInstall {
	return &fakeInstall{status: control.Status{
		Playing: "rings", Item: "rings", Reason: control.BySchedule, Brightness: 0.5,
		Layers: []control.Layer{{Show: "rings", Params: []engine.Param{
			{Name: "speed", Kind: engine.Number, Value: "1", Max: 4},
			{Name: "flash", Kind: engine.Trigger},
		}}},
	}}
}

func locked[T any](f *fakeInstall, use func() T) T {
	f.mu.Lock()
	defer f.mu.Unlock()
	return use()
}

// spell writes an action as words, with its layer after an @.
func spell(a control.Action) string {
	words := strings.Join(strings.Fields(fmt.Sprint(a.Verb, " ", a.Name, " ", a.Value)), " ")
	if a.Zone != "" {
		words += " in " + a.Zone
	}
	if a.Layer > 0 {
		words += fmt.Sprint(" @", a.Layer)
	}
	return words
}

func (f *fakeInstall) Do(action control.Action) error {
	time.Sleep(f.delay)
	return locked(f, func() error {
		if action.Name == "nosuch" {
			return errors.New(`no show is named "nosuch"`)
		}
		if action.Verb == control.Show {
			f.status.Playing, f.status.Layers = action.Name, nil
		}
		f.actions = append(f.actions, spell(action))
		return nil
	})
}

func (f *fakeInstall) Status() control.Status {
	return locked(f, func() control.Status { return f.status })
}

func (f *fakeInstall) Playables() []control.Playable {
	return []control.Playable{{Name: "rings"}, {Name: "fire"}}
}

func (f *fakeInstall) Drop(string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.dropped++
}

func (f *fakeInstall) Write(line []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.log.Write(line)
}

func (f *fakeInstall) logger() *slog.Logger { return slog.New(slog.NewTextHandler(f, nil)) }

func (f *fakeInstall) logged() string { return locked(f, f.log.String) }

func (f *fakeInstall) done() []string {
	return locked(f, func() []string { return slices.Clone(f.actions) })
}

func (f *fakeInstall) awaitLog(t *testing.T, text string, times int) {
	t.Helper()
	eventually(t, func() (bool, string) {
		return strings.Count(f.logged(), text) >= times, "no " + text + " in:\n" + f.logged()
	})
}

// expect waits until exactly these actions have been done and so many messages dropped.
func (f *fakeInstall) expect(t *testing.T, dropped int, actions ...string) {
	t.Helper()
	eventually(t, func() (bool, string) {
		n := locked(f, func() int { return f.dropped })
		problem := fmt.Sprintf("did %q and dropped %d, want %q and %d\n%s", f.done(), n, actions, dropped, f.logged())
		return n == dropped && slices.Equal(f.done(), actions), problem
	})
}

func eventually(t *testing.T, check func() (ok bool, complaint string)) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		if ok, complaint := check(); ok {
			return
		} else if time.Now().After(deadline) {
			t.Fatal(complaint)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readRemotes(t *testing.T, text string) config.Remotes {
	t.Helper()
	cfg, err := config.Parse(filepath.Join(t.TempDir(), config.DefaultName), text)
	if err != nil {
		t.Fatal(err)
	}
	return cfg.Remotes
}

func start(t *testing.T, text string) (*Remotes, *fakeInstall) {
	t.Helper()
	install := newFakeInstall()
	remotes := Start(readRemotes(t, text), install, install.logger())
	t.Cleanup(remotes.Close)
	return remotes, install
}
