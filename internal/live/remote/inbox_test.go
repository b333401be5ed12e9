package remote

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
)

func TestAddresses(t *testing.T) {
	for message, want := range map[string]string{
		"show fire":                "show fire",
		"show/fire":                "show fire",
		"show/fire 1":              "show fire",
		"show/fire 0":              "",
		"show 0":                   "show 0",
		"override/fire 90":         "override fire 90s",
		"override fire 2h":         "override fire 2h",
		"override/fire/10m 1":      "override fire 10m",
		"resume PRESS":             "resume",
		"resume false":             "",
		"param/speed 0":            "param speed 0",
		"layer/2/param/speed -1.5": "param speed -1.5 @2",
		"param/mood/wild 1":        "param mood wild",
		"trigger/flash 127":        "trigger flash",
		"trigger/flash 0":          "",
		"brightness 0":             "brightness 0",
		"blackout":                 "blackout",
		"blackout 0":               "blackout 0",
		"blackout/toggle 1":        "blackout toggle",
		"blackout/toggle 0":        "",
	} {
		words := strings.Fields(message)
		if action, err := actionAt(words[0], words[1:]); err != nil || spell(action) != want {
			t.Errorf("%s: got %q, %v; want %q", message, spell(action), err, want)
		}
	}
	for _, message := range []string{
		"/", "shwo fire", "show", "show/fire now", "show/fire 1 1", "brightness 2", "brightness NaN", "blackout 0.5",
		"blackout press", "override/fire 0", "override/fire +Inf", "param/speed", "layer/0/param/speed 1", "step NaN",
	} {
		words := strings.Fields(message)
		if action, err := actionAt(words[0], words[1:]); err == nil {
			t.Errorf("%s: got %q", message, spell(action))
		}
	}
}

func slowInbox(t *testing.T) (*inbox, *fakeInstall) {
	install := newFakeInstall()
	install.delay = 20 * time.Millisecond
	in := newInbox("test", install, install.logger())
	go in.deliver(t.Context())
	return in, install
}

func TestFastFaderDoesNotTrail(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, install := slowInbox(t)
		for i := range 1000 {
			in.put(control.Action{Verb: control.Param, Name: "x", Value: strconv.Itoa(i)})
			in.put(control.Action{Verb: control.Param, Name: "y", Value: strconv.Itoa(i)})
			time.Sleep(time.Millisecond)
		}
		time.Sleep(3 * install.delay)
		done := install.done()
		if !slices.Equal(done[len(done)-2:], []string{"param x 999", "param y 999"}) || install.dropped > 0 {
			t.Errorf("ended with %q and dropped %d", done[len(done)-2:], install.dropped)
		}
	})
}

func TestInboxKeepsOrderAndIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		install := newFakeInstall()
		in := newInbox("test", install, install.logger())
		want := []string{"param speed 1", "trigger flash", "param speed 2", "param on toggle", "param on toggle"}
		flood := slices.Repeat([]string{"step"}, maxWaiting-len(want))
		for _, words := range slices.Concat(want, flood, []string{"resume"}) {
			in.put(must(control.Parse(strings.Fields(words)...)))
		}
		go in.deliver(t.Context())
		install.expect(t, 1, slices.Concat(want, flood[1:], []string{"resume"})...)
	})
}

func TestABlackoutGetsThroughAFlood(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		in, install := slowInbox(t)
		flood := func() {
			for range 4 * maxWaiting {
				in.put(control.Action{Verb: control.Trigger, Name: "flash"})
			}
		}
		flood()
		in.put(control.Action{Verb: control.Brightness, Value: "0.1"})
		in.put(control.Action{Verb: control.Blackout, Value: "on"})
		flood()
		time.Sleep(2*install.delay + time.Millisecond)
		if done := install.done(); !slices.Contains(done, "blackout on") {
			t.Errorf("the first actions were %q", done)
		}
		time.Sleep(maxWaiting * install.delay)
		if !slices.Contains(install.done(), "brightness 0.1") {
			t.Error("the flood displaced another kind of action")
		}
	})
}

func TestFadersOfDifferentLayersStayApart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		install := newFakeInstall()
		in := newInbox("test", install, install.logger())
		for i, layer := range []int{1, 2, 1, 0} {
			in.put(control.Action{Verb: control.Param, Name: "speed", Value: strconv.Itoa(i), Layer: layer})
		}
		go in.deliver(t.Context())
		install.expect(t, 0, "param speed 1 @2", "param speed 2 @1", "param speed 3")
	})
}

func TestRetriesSlowDownAndLogOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		install, tries := newFakeInstall(), 0
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute)
		defer cancel()
		keepRunning(ctx, install.logger(), func(context.Context) error {
			tries++
			return errors.New("refused")
		})
		// At 0, 0.5, 1.5, 3.5, 7.5, 15.5 and 31.5 s, then every 30 s.
		if logs := strings.Count(install.logged(), "refused"); tries != 7+18 || logs != 1 {
			t.Errorf("%d tries and %d log lines", tries, logs)
		}
	})
}
