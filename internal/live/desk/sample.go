package desk

import (
	"bytes"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/overlay"
)

const (
	// A channel is on from this level up.
	onLevel = 128
	// maxPressed bounds the actions that wait for the player. More are dropped.
	maxPressed = 256
)

// Changed has a value when a frame has changed the Orders, or has added to Pressed.
func (d *Desks) Changed() <-chan struct{} { return d.changed }

// Sample takes what has arrived into the coming frame. It neither waits nor allocates.
func (d *Desks) Sample(now time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	passed, changed := now-d.sampledAt, false
	d.sampledAt = now
	clear(d.released)
	for _, one := range d.list {
		one.receiver.Sample(one.universes)
		wasLive := slices.Contains(one.live, true)
		for i := range one.universes {
			changed = changed || one.live[i] != one.universes[i].Live
			one.live[i] = one.universes[i].Live
		}
		switch one.Mode {
		case config.DeskPixels:
			one.samplePixels(passed)
		case config.DeskRelease:
			d.sampleRelease(one, wasLive, passed)
		case config.DeskControl:
			changed = d.sampleControl(one, passed) || changed
		}
	}
	for i, released := range d.released {
		d.outputs.Release(i, released)
	}
	if changed {
		select {
		case d.changed <- struct{}{}:
		default:
		}
	}
}

// fade moves a share towards 1 or 0.
func (k *desk) fade(i int, up bool, passed time.Duration) {
	step := 1.0
	if k.Fade > 0 {
		step = float64(passed) / float64(k.Fade)
	}
	if !up {
		step = -step
	}
	k.shares[i] = min(max(k.shares[i]+step, 0), 1)
}

func overlayShare(share float64) uint16 { return uint16(float64(share*overlay.Full) + 0.5) }

func (k *desk) samplePixels(passed time.Duration) {
	for i := range k.universes {
		k.fade(i, k.live[i], passed)
		k.layer.SetShare(i, overlayShare(k.shares[i]))
		k.layer.SetLevels(i, k.universes[i].Levels[:])
	}
}

// sampleRelease lets go at once, since two senders would fight. Afterwards the show comes up from black.
func (d *Desks) sampleRelease(k *desk, wasLive bool, passed time.Duration) {
	live := slices.Contains(k.live, true)
	if live {
		k.shares[0] = 0
	} else if wasLive {
		k.shares[0] = 1
	}
	k.fade(0, false, passed)
	k.layer.SetShare(0, overlayShare(k.shares[0]))
	for _, out := range k.outputs {
		d.released[out.index] = d.released[out.index] || live && !d.kept[out.index]
	}
}

func (d *Desks) sampleControl(k *desk, passed time.Duration) (changed bool) {
	now, before, share := &k.universes[0], &k.previous, k.shares[0]
	k.fade(0, now.Live, passed)
	changed = k.shares[0] != share
	if before.Live && !now.Live {
		d.resetInputs(k.Channels, nil)
	}
	for i := 0; now.Live && i < len(k.Channels); i++ {
		ch := &k.Channels[i]
		levels, old := now.Levels[ch.From:ch.To], before.Levels[ch.From:ch.To]
		switch ch.Function {
		case config.SetInput:
			// In every frame, so that a fader at rest does not time out. The name is missing only during an edit.
			_ = d.Inputs.SetShare(ch.Name, fraction(levels))
		case config.DoAction:
			// One that is up when the desk appears has not been pressed.
			if before.Live && old[0] < onLevel && levels[0] >= onLevel && len(d.pressed) < maxPressed {
				d.pressed, changed = append(d.pressed, ch), true
			}
		default:
			changed = changed || !bytes.Equal(levels, old)
		}
	}
	*before = *now
	return changed
}

// resetInputs lets go of the inputs that some channels set, and the kept ones do not.
func (d *Desks) resetInputs(channels, kept []config.DeskChannel) {
	for _, ch := range channels {
		setsIt := func(other config.DeskChannel) bool { return other.Function == ch.Function && other.Name == ch.Name }
		if ch.Function == config.SetInput && !slices.ContainsFunc(kept, setsIt) {
			d.Inputs.Reset(ch.Name)
		}
	}
}

// fraction reads a fader of one or two channels, from 0 to 1.
func fraction(levels []byte) float64 {
	value, full := 0, 0
	for _, level := range levels {
		value, full = value<<8|int(level), full<<8|0xff
	}
	return float64(value) / float64(full)
}
