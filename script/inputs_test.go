package script

import (
	"testing"

	"github.com/lumen-lights/lumen/engine"
)

func TestNewNamesBreakNoOldShow(t *testing.T) {
	for _, c := range []struct{ source, module, want string }{
		{`audio = (audio or 0) + 1 print(audio)`, ``, "1"},
		{`print(type(audio)) function later() audio = { level = 1 } return audio.level end`, ``, "nil"},
		{`print(type(inputs)) function later() require "m" return inputs.a end`, `inputs = {}`, "nil"},
		{`print(require("m" .. "")) function later() return inputs.a end`, `inputs = inputs or 7 return inputs`, "7"},
		{`print(audio and "on" or "off")`, ``, "off"},
		{`if audio then audio.play() end print(inputs == nil)`, ``, "true"},
		{`local gain = inputs or 3 print(gain)`, ``, "3"},
		{`print(audio)`, ``, "nil"},
		{`_G.audio = _G.audio or { level = 4 } print(audio.level)`, ``, "4"},
		{`if not rawget(_G, "audio") then rawset(_G, "audio", { level = 5 }) end print(audio.level)`, ``, "5"},
		{`print(_G["au" .. "dio"])`, ``, "nil"},
		// These mean the built-in.
		{`print(audio and audio.level or 9)`, ``, "0"},
		{`local sound = audio print(#sound.bands)`, ``, "16"},
		{`do local audio audio = 1 end local function f(inputs) inputs = 2 end print(audio.bpm + inputs.a)`, ``, "0"},
		{`print(audio and require "m")`, `return audio.onset`, "false"},
	} {
		t.Run(c.source, func(t *testing.T) {
			s, _ := play(t, c.source+black, "m.lua", c.module)
			s.wantPrinted(c.want)
		})
	}
}

const listening = `
function pixel(p)
  local hit = audio.onset and 1 or 0
  return inputs.presence + inputs.missing, audio.bands[p.i] + audio.level, hit + audio.bpm + audio.beat,
    audio.bass + 10 * audio.middle + 100 * audio.treble
end`

func TestShowsReadInputs(t *testing.T) {
	loud := &engine.Inputs{Names: []string{"other", "presence"}, Values: []float64{9, 0.5}, Audio: engine.Audio{
		Level: 0.5, Bands: [16]float64{1, 2, 3, 4}, Onset: true, BPM: 120, Beat: 0.25, Bass: 1, Middle: 2, Treble: 3,
	}}
	for _, interpret := range []bool{false, true} {
		s, opts := newStage(t, 4)
		opts.Interpret = interpret
		show, err := Load(folderOf(listening), "show.lua", opts)
		if err != nil {
			t.Fatal(err)
		}
		for _, inputs := range []*engine.Inputs{nil, loud, loud, nil} {
			err := show.Render(engine.Tick{Inputs: inputs}, s.buffer)
			if err != nil || show.Status().Compiled == interpret {
				t.Fatal(err, show.Status())
			}
			got := []float64{s.buffer.R[2], s.buffer.G[2], s.buffer.B[2], s.buffer.A[2]}
			if inputs == nil {
				wantColumn(t, "silence", got, 0, 0, 0, 0)
			} else {
				wantColumn(t, "sound", got, 0.5, 3.5, 121.25, 321)
			}
		}
	}
}

func TestAnInputThatIsKeptKeepsItsValue(t *testing.T) {
	s, show := play(t, `local seen = {}
function frame() seen[#seen + 1] = audio.level end
function pixel(p) return seen[p.i] or 0, inputs["a" .. p.i], 0 end`)
	for i := range 4 {
		inputs := &engine.Inputs{Names: []string{"a2"}, Values: []float64{7}}
		inputs.Audio.Level = float64(i + 1)
		if err := show.Render(engine.Tick{Inputs: inputs}, s.buffer); err != nil {
			t.Fatal(err)
		}
	}
	wantColumn(t, "red", s.buffer.R, 1, 2, 3, 4)
	wantColumn(t, "green", s.buffer.G, 0, 7, 0, 0)
}

func TestInputsAllocateNothing(t *testing.T) {
	s, show := play(t, listening)
	inputs := &engine.Inputs{Names: []string{"presence"}, Values: []float64{0}}
	allocations := testing.AllocsPerRun(3, func() {
		for range 100 {
			inputs.Values[0] += 0.001
			inputs.Audio.Level += 0.002
			_ = show.Render(engine.Tick{Inputs: inputs}, s.buffer)
		}
	})
	if allocations != 0 {
		t.Errorf("100 frames allocate %v times", allocations)
	}
}

func TestAMisspeltInputIsAWarning(t *testing.T) {
	s, show := play(t, `function pixel() return inputs.presenc, inputs.door1 + inputs.door2, inputs.wind end`)
	inputs := &engine.Inputs{Names: []string{"presence", "door1"}, Values: []float64{1, 1}}
	if err := show.Render(engine.Tick{Inputs: inputs}, s.buffer); err != nil {
		t.Fatal(err)
	}
	s.wantPrinted(`warning: show.lua: no input is named "presenc", so it reads as 0; did you mean "presence"?`)
}
