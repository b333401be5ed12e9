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
func (one *desk) fade(i int, up bool, passed time.Duration) {
	step := 1.0
	if one.Fade > 0 {
		step = float64(passed) / float64(one.Fade)
	}
	if !up {
		step = -step
	}
	one.shares[i] = min(max(one.shares[i]+step, 0), 1)
}

func overlayShare(share float64) uint16 { return uint16(float64(share*overlay.Full) + 0.5) }

func (one *desk) samplePixels(passed time.Duration) {
	for i := range one.universes {
		one.fade(i, one.live[i], passed)
		one.layer.SetShare(i, overlayShare(one.shares[i]))
		one.layer.SetLevels(i, one.universes[i].Levels[:])
	}
}

// sampleRelease lets go at once, since two senders would fight. Afterwards the show comes up from black.
func (d *Desks) sampleRelease(one *desk, wasLive bool, passed time.Duration) {
	live := slices.Contains(one.live, true)
	if live {
		one.shares[0] = 0
	} else if wasLive {
		one.shares[0] = 1
	}
	one.fade(0, false, passed)
	one.layer.SetShare(0, overlayShare(one.shares[0]))
	for _, out := range one.outputs {
		d.released[out.index] = d.released[out.index] || live && !d.kept[out.index]
	}
}

func (d *Desks) sampleControl(one *desk, passed time.Duration) (changed bool) {
	now, before, share := &one.universes[0], &one.previous, one.shares[0]
	one.fade(0, now.Live, passed)
	changed = one.shares[0] != share
	if before.Live && !now.Live {
		d.resetInputs(one.Channels, nil)
	}
	for i := 0; now.Live && i < len(one.Channels); i++ {
		ch := &one.Channels[i]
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
