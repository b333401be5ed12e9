package remote

import (
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpiotest"
)

const ms = time.Millisecond

type wiredButton struct {
	*fakeInstall
	pin *gpiotest.Pin
}

func wire(t *testing.T, keys string) wiredButton {
	w := wiredButton{newFakeInstall(), &gpiotest.Pin{N: "GPIO17"}}
	b := &button{readRemotes(t, "[[button]]\npin = 'GPIO17'\n"+keys).Buttons[0], newInbox("button", w, w.logger())}
	go b.inbox.deliver(t.Context())
	go func() { _ = b.watch(t.Context(), w.pin) }()
	synctest.Wait()
	return w
}

func (w wiredButton) keep(level gpio.Level, d time.Duration) {
	_ = w.pin.Out(level)
	time.Sleep(d)
}

func TestBouncingPressesCountOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := wire(t, `press = "blackout toggle"`)
		random := rand.New(rand.NewPCG(3, 4))
		w.keep(gpio.High, 100*ms)
		for range 200 {
			for _, level := range []gpio.Level{gpio.Low, gpio.High} {
				for range random.IntN(6) {
					w.keep(level, time.Duration(random.IntN(8000))*time.Microsecond)
					w.keep(!level, time.Duration(random.IntN(8000))*time.Microsecond)
				}
				w.keep(level, 60*ms)
			}
		}
		w.expect(t, 0, slices.Repeat([]string{"blackout toggle"}, 200)...)
		if w.pin.P != gpio.PullUp {
			t.Errorf("the pull is %v", w.pin.P)
		}
	})
}

func TestGlitchesAndAJammedButtonDoNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := wire(t, "press = 'step'\nrelease = 'resume'")
		w.keep(gpio.Low, time.Minute)
		for range 20 {
			w.keep(gpio.High, 102*ms)
			w.keep(gpio.Low, 19*ms)
		}
		w.keep(gpio.High, time.Second)
		w.expect(t, 0)
		w.keep(gpio.Low, 27*ms)
		if len(w.done()) != 1 {
			t.Error("a press took longer than the debounce time and one reading")
		}
		w.keep(gpio.High, time.Second)
		w.expect(t, 0, "step", "resume")
	})
}

func TestHold(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := wire(t, "pull = 'down'\npress = ['show', 'red wash']\nhold = 'resume'\nhold_time = '2s'")
		w.keep(gpio.Low, 100*ms)
		w.keep(gpio.High, 1900*ms)
		w.expect(t, 0)
		w.keep(gpio.Low, 100*ms)
		w.keep(gpio.High, 10*time.Second)
		w.expect(t, 0, "show red wash", "resume")
		w.keep(gpio.Low, 100*ms)
		w.expect(t, 0, "show red wash", "resume")
	})
}

func TestMissingPinIsLoggedWithItsLine(t *testing.T) {
	_, install := start(t, "[[button]]\npin = 'NOSUCH'\npress = 'step'")
	install.awaitLog(t, "lumen.toml:2", 1)
}
