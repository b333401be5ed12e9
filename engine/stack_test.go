package engine_test

import (
	"errors"
	"math"
	"runtime"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
)

// grey is one value everywhere. With gamma 2 its light is the square of that.
type grey struct {
	value, alpha float64
	err          error
	panics       bool
}

func (g *grey) Render(_ engine.Tick, dst *engine.Buffer) error {
	for i := range dst.R {
		dst.R[i], dst.G[i], dst.B[i], dst.A[i] = g.value, g.value, g.value, g.alpha
	}
	dst.Translucent = g.alpha != 0
	if g.panics {
		panic("oops")
	}
	return g.err
}

func lit(light float64) *grey { return &grey{value: math.Sqrt(light)} }

func opaque(show engine.Show) engine.Layer { return engine.Layer{Show: show, Opacity: 1} }

func stackOf(t interface{ Fatal(...any) }, pixels int, layers ...engine.Layer) *engine.Stack {
	curve, _ := colorspace.Gamma(2)
	stack, err := engine.NewStack(engine.StackOpts{Pixels: pixels, Curve: curve, Layers: layers})
	if err != nil {
		t.Fatal(err)
	}
	return stack
}

func wantLight(t *testing.T, light *colorspace.Light, want ...float64) {
	t.Helper()
	for _, channel := range [][]float32{light.R, light.G, light.B} {
		for i := range want {
			if !(math.Abs(float64(channel[i])-want[i]) < 1e-5) {
				t.Fatalf("light is %v, want %v", channel, want)
			}
		}
	}
}

// The formulas are those of W3C's Compositing and Blending, worked by hand for 0.6 below and 0.5 above.
func TestBlendModes(t *testing.T) {
	want := map[engine.Blend]float64{
		engine.Normal: 0.5, engine.Add: 1, engine.Screen: 0.8, engine.Multiply: 0.3, engine.Overlay: 0.6,
		engine.Lighten: 0.6, engine.Darken: 0.5, engine.Subtract: 0.1, engine.Difference: 0.1,
	}
	for _, blend := range engine.Blends() {
		t.Run(string(blend), func(t *testing.T) {
			stack := stackOf(t, 1, opaque(lit(0.6)), engine.Layer{Show: lit(0.5), Opacity: 1, Blend: blend})
			wantLight(t, stack.Render(engine.Tick{}), want[blend])
		})
	}
}

func TestOpacityAlphaAndGroupsActInLinearLight(t *testing.T) {
	top := engine.Layer{Show: &grey{value: 1, alpha: 0.5}, Opacity: 0.5, Indexes: []int32{2, 0}}
	wantLight(t, stackOf(t, 3, opaque(lit(0.2)), top).Render(engine.Tick{}), 0.4, 0.2, 0.4)
	wantLight(t, stackOf(t, 1, opaque(&grey{value: 1, alpha: 0.25})).Render(engine.Tick{}), 0.25)
	wantLight(t, stackOf(t, 1).Render(engine.Tick{}), 0)
}

func TestAFailingLayerHoldsItsPictureAndTheOthersPlayOn(t *testing.T) {
	left, right := lit(0.1), lit(0.2)
	stack := stackOf(t, 2,
		engine.Layer{Show: left, Opacity: 1, Indexes: []int32{0}},
		engine.Layer{Show: right, Opacity: 1, Indexes: []int32{1}})
	stack.Render(engine.Tick{})
	for _, broken := range []grey{{value: 1, err: errors.New("broken")}, {value: 1, panics: true}} {
		*left, *right = broken, *lit(0.3)
		wantLight(t, stack.Render(engine.Tick{}), 0.1, 0.3)
		if stack.Err(0) == nil || stack.Err(1) != nil {
			t.Errorf("errors are %v and %v", stack.Err(0), stack.Err(1))
		}
	}
}

func TestLightStaysInRangeWhateverShowsDraw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		notFinite := rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1)})
		wild := rapid.OneOf(rapid.Float64Range(-1, 2), notFinite)
		layers := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) engine.Layer {
			return engine.Layer{
				Show:    &grey{value: wild.Draw(t, "value"), alpha: wild.Draw(t, "alpha")},
				Opacity: wild.Draw(t, "opacity"), Blend: rapid.SampledFrom(engine.Blends()).Draw(t, "blend"),
			}
		}), 1, 4).Draw(t, "layers")
		if light := stackOf(t, 1, layers...).Render(engine.Tick{}).R[0]; !(light >= 0 && light <= 1) {
			t.Fatalf("light is %v", light)
		}
	})
}

func TestBadStacksAreRefused(t *testing.T) {
	for name, layer := range map[string]engine.Layer{
		"no show": {}, "blend": {Show: lit(1), Blend: "burn"},
		"outside": {Show: lit(1), Indexes: []int32{2}}, "twice": {Show: lit(1), Indexes: []int32{1, 1}},
	} {
		opts := engine.StackOpts{Pixels: 2, Curve: colorspace.SRGB(), Layers: []engine.Layer{layer}}
		if _, err := engine.NewStack(opts); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestCrossFadeIsLinearInLight(t *testing.T) {
	strip, _ := layout.Strip(2)
	old := stackOf(t, 2, opaque(lit(1)))
	mixer := engine.NewMixer(strip.WithDark([]int32{1}), old)
	mixer.Change(stackOf(t, 2, opaque(lit(0.2))), engine.Transition{Duration: 2 * time.Second}, 10)
	wantLight(t, mixer.Render(engine.Tick{T: 10}), 1, 0)
	wantLight(t, mixer.Render(engine.Tick{T: 11}), 0.6, 0)
	if !mixer.Uses(old) {
		t.Error("the old stack was let go halfway")
	}
	wantLight(t, mixer.Render(engine.Tick{T: 12}), 0.2, 0)
	if mixer.Uses(old) {
		t.Error("the old stack is still held")
	}
}

func TestAnInterruptedTransitionDoesNotJump(t *testing.T) {
	strip, _ := layout.Strip(1)
	second := engine.Transition{Duration: time.Second}
	mixer := engine.NewMixer(strip, stackOf(t, 1, opaque(lit(1))))
	mixer.Change(stackOf(t, 1), second, 0)
	wantLight(t, mixer.Render(engine.Tick{T: 0.5}), 0.5)
	mixer.Change(stackOf(t, 1, opaque(lit(1))), second, 0.5)
	mixer.Change(stackOf(t, 1, opaque(lit(0.1))), second, 0.5)
	wantLight(t, mixer.Render(engine.Tick{T: 0.5}), 0.5)
	wantLight(t, mixer.Render(engine.Tick{T: 1}), 0.3)
	mixer.Change(stackOf(t, 1), second, 1)
	wantLight(t, mixer.Render(engine.Tick{T: 1.5}), 0.15)
}

func TestWipe(t *testing.T) {
	strip, _ := layout.Strip(3)
	for reverse, halfway := range map[bool][]float64{false: {1, 0.5, 0}, true: {0, 0.5, 1}} {
		mixer := engine.NewMixer(strip, stackOf(t, 3))
		wipe := engine.Transition{Duration: time.Second, Along: strip.X, Reverse: reverse}
		mixer.Change(stackOf(t, 3, opaque(lit(1))), wipe, 0)
		wantLight(t, mixer.Render(engine.Tick{T: 0}), 0, 0, 0)
		wantLight(t, mixer.Render(engine.Tick{T: 0.5}), halfway...)
		wantLight(t, mixer.Render(engine.Tick{T: 0.9999999}), 1, 1, 1)
	}
}

func TestMixingDoesNotAllocate(t *testing.T) {
	const pixels = 100_000
	strip, _ := layout.Strip(pixels)
	translucent := engine.Layer{Show: &grey{alpha: 0.5}, Opacity: 0.5, Blend: engine.Screen}
	mixer := engine.NewMixer(strip, stackOf(t, pixels, opaque(lit(1)), translucent))
	mixer.Change(stackOf(t, pixels, opaque(lit(0.5))), engine.Transition{Duration: time.Hour, Along: strip.X}, 0)
	if n := testing.AllocsPerRun(20, func() { mixer.Render(engine.Tick{T: 1}) }); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func TestATransitionEndsWhenTheClockStepsBack(t *testing.T) {
	strip, _ := layout.Strip(1)
	old := stackOf(t, 1, opaque(lit(1)))
	mixer := engine.NewMixer(strip, old)
	mixer.Change(stackOf(t, 1, opaque(lit(0.2))), engine.Transition{Duration: 2 * time.Second}, 3600)
	wantLight(t, mixer.Render(engine.Tick{T: 3601}), 0.6)
	wantLight(t, mixer.Render(engine.Tick{T: 1}), 0.2)
	if mixer.Uses(old) {
		t.Error("the old stack would play for another hour")
	}
}

// withoutGreen takes away a channel, so that the panic comes after its Render, on every core.
type withoutGreen struct{}

func (withoutGreen) Render(_ engine.Tick, dst *engine.Buffer) error {
	dst.G = nil
	return nil
}

func TestAPanicOnAnotherCoreFailsOnlyItsLayer(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	stack := stackOf(t, 100_000, opaque(withoutGreen{}), opaque(lit(0.25)))
	for range 3 {
		wantLight(t, stack.Render(engine.Tick{}), 0.25)
		if stack.Err(0) == nil || stack.Err(1) != nil {
			t.Fatalf("the layers' errors are %v and %v", stack.Err(0), stack.Err(1))
		}
	}
}
