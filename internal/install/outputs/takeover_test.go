package outputs

import (
	"log/slog"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/output"
)

// A pinUser notes when it takes its pins, and when it has let go of them, which takes a while.
type pinUser struct {
	device.Device
	name string
	note func(string)
}

func (p pinUser) Open() (output.Sink, error) {
	p.note("open " + p.name)
	return p, nil
}

func (pinUser) Write([]output.Transfer) error { return nil }

func (p pinUser) Close() error {
	time.Sleep(100 * time.Millisecond)
	p.note("close " + p.name)
	return nil
}

func TestAnEditedOutputOpensOnceTheOldOneHasLetGoAndOthersStay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var mu sync.Mutex
		var events []string
		parse := func(name, keys string) *config.Config {
			cfg, err := config.Parse("", "[[output]]\nbus = 'null'\n"+keys)
			if err != nil {
				t.Fatal(err)
			}
			cfg.Outputs[0].Device = pinUser{cfg.Outputs[0].Device, name, func(event string) {
				mu.Lock()
				defer mu.Unlock()
				events = append(events, event)
			}}
			return cfg
		}
		log := slog.New(slog.DiscardHandler)
		running, err := Open(parse("first", "latch = 'GPIO25'"), log)
		if err != nil {
			t.Fatal(err)
		}
		for _, edit := range [][2]string{{"same", "# a comment\nlatch = 'GPIO25'"}, {"second", "latch = 'GPIO23'"}} {
			next := running.Successor(parse(edit[0], edit[1]), log)
			time.Sleep(time.Second)
			if err := next.TakeOver(running); err != nil {
				t.Error(err)
			}
			running = next
			synctest.Wait()
		}
		_ = running.Close()
		if want := []string{"open first", "close first", "open second", "close second"}; !slices.Equal(events, want) {
			t.Errorf("got %q", events)
		}
	})
}
