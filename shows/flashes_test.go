package shows_test

import (
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/script"
)

func limiterActs(t *testing.T, name string, events ...offline.Event) (acts bool) {
	cfg := must(config.Parse("", "fps = 30\nflashes.limit = true"))
	job := offline.Job{Show: name, Frames: 5 * cfg.FPS, Events: events}
	see := offline.Observer{Converted: func(frame offline.Converted) { acts = acts || frame.Held }}
	if err := offline.Render(cfg, job, see); err != nil {
		t.Fatal(err)
	}
	return acts
}

func TestTheFlashLimiterTouchesOnlyShowsThatAreMarked(t *testing.T) {
	eachShow(t, func(t *testing.T, name string) {
		if marked := strings.Contains(script.About(source(name)), "flash limit"); limiterActs(t, name) != marked {
			t.Errorf("whether its opening comment speaks of the flash limit is %v, and the limiter disagrees", marked)
		}
	})
	if limiterActs(t, "marquee", offline.Event{Name: "speed", Value: "6"}) {
		t.Error("marquee is over the limit at the speed that it recommends")
	}
}
