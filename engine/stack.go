package engine

import (
	"errors"
	"fmt"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/parallel"
	"github.com/lumen-lights/lumen/internal/base/portable"
)

// pieceSize is the number of pixels that make it worth waking another core.
const pieceSize = 32 << 10

// A Layer is a show's place in a stack.
type Layer struct {
	Show Show
	// Indexes are the pixels that the show draws, each at most once, in the order in which it sees them. Nil means all.
	Indexes []int32
	Opacity float64 // 0 is invisible, 1 opaque
	Blend   Blend
}

// StackOpts describes a stack.
type StackOpts struct {
	Pixels int
	Curve  *colorspace.Curve
	Layers []Layer // bottom first; none gives black
	// Dim is the share of the light that is taken away after blending: 0 for none.
	Dim float64
}

// A Stack lays shows over black. A show that fails keeps its last good picture, and the others play on.
type Stack struct {
	layers []*layer
	light  *colorspace.Light
	gain   float32
	direct bool // the only layer's light is the stack's
	team   *parallel.Team
}

type layer struct {
	Layer
	curve   *colorspace.Curve
	formula func(below, above float32) float32
	buffer  *Buffer
	light   *colorspace.Light
	alpha   []float32 // empty while the show is opaque
	below   *colorspace.Light
	drawn   bool
	err     error
}

// NewStack returns a stack that is black until its shows have drawn.
func NewStack(opts StackOpts) (*Stack, error) {
	if opts.Pixels < 1 || opts.Curve == nil {
		return nil, errors.New("engine: a stack needs Pixels and a Curve")
	}
	s := &Stack{
		light: colorspace.NewLight(opts.Pixels),
		gain:  float32(1 - portable.Unit(opts.Dim)),
		team:  parallel.NewTeam(),
	}
	for i, spec := range opts.Layers {
		if err := spec.check(opts.Pixels); err != nil {
			return nil, fmt.Errorf("engine: layer %d: %w", i+1, err)
		}
		pixels := opts.Pixels
		if spec.Indexes != nil {
			pixels = len(spec.Indexes)
		}
		l := &layer{
			Layer: spec, curve: opts.Curve, formula: spec.Blend.formula(), buffer: NewBuffer(pixels), below: s.light,
		}
		s.direct = len(opts.Layers) == 1 && s.gain == 1 && spec.covers()
		l.light = s.light
		if !s.direct {
			l.light = colorspace.NewLight(pixels)
		}
		s.layers = append(s.layers, l)
	}
	return s, nil
}

func (l Layer) covers() bool {
	return l.Indexes == nil && l.Opacity >= 1 && (l.Blend == Normal || l.Blend == "")
}

func (l Layer) check(pixels int) error {
	if l.Show == nil {
		return errors.New("it has no show")
	}
	if l.Blend.formula() == nil {
		return fmt.Errorf("unknown blend mode %q", l.Blend)
	}
	taken := make([]bool, pixels)
	for _, index := range l.Indexes {
		if index < 0 || int(index) >= pixels || taken[index] {
			return fmt.Errorf("pixel %d is outside the layout or named twice", index+1)
		}
		taken[index] = true
	}
	return nil
}

// Render returns the stack's light, which is valid until the next call. [Stack.Err] tells which shows failed.
func (s *Stack) Render(tick Tick) *colorspace.Light {
	if !s.direct {
		for _, channel := range channels(s.light) {
			clear(channel)
		}
	}
	for _, l := range s.layers {
		l.err = s.draw(l, tick)
		if l.drawn && !s.direct {
			s.team.Run((*blendJob)(l), l.light.Len(), pieceSize)
		}
	}
	if s.gain != 1 {
		for _, channel := range channels(s.light) {
			for i := range channel {
				channel[i] *= s.gain
			}
		}
	}
	return s.light
}

// SetOpacity changes the opacity of a layer from the next frame on. The bottom layer is 0.
func (s *Stack) SetOpacity(layer int, opacity float64) {
	l := s.layers[layer]
	l.Opacity = opacity
	if !s.direct || l.covers() {
		return
	}
	// The layer can no longer share the stack's light. Copy its picture, to which alpha is already applied.
	s.direct, l.light, l.alpha = false, colorspace.NewLight(s.light.Len()), l.alpha[:0]
	for c, channel := range channels(l.light) {
		copy(channel, channels(s.light)[c])
	}
}

// Err returns the error of a layer's show in the latest frame, or nil. The bottom layer is 0.
func (s *Stack) Err(layer int) error { return s.layers[layer].err }

// draw renews a layer's light. A panic, also on a helper of a parallel.Team, is that layer's error.
func (s *Stack) draw(l *layer, tick Tick) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the show panicked: %v", cause)
		}
	}()
	l.buffer.Translucent = false
	if err := l.Show.Render(tick, l.buffer); err != nil {
		return err
	}
	l.keep(s.team, s.direct)
	return nil
}

// keep turns the show's colours into the layer's light.
func (l *layer) keep(team *parallel.Team, overBlack bool) {
	l.drawn, l.alpha = true, l.alpha[:0]
	team.Run((*decodeJob)(l), l.light.Len(), pieceSize)
	if !l.buffer.Translucent {
		return
	}
	for _, alpha := range l.buffer.A[:l.light.Len()] {
		l.alpha = append(l.alpha, float32(portable.Unit(alpha)))
	}
	if overBlack {
		for _, channel := range channels(l.light) {
			for i, alpha := range l.alpha {
				channel[i] *= alpha
			}
		}
	}
}

type decodeJob layer

func (l *decodeJob) Do(_, lo, hi int) {
	l.curve.Decode(l.light.R[lo:hi], l.buffer.R[lo:hi])
	l.curve.Decode(l.light.G[lo:hi], l.buffer.G[lo:hi])
	l.curve.Decode(l.light.B[lo:hi], l.buffer.B[lo:hi])
}

type blendJob layer

func (l *blendJob) Do(_, lo, hi int) {
	opacity, above := float32(portable.Unit(l.Opacity)), channels(l.light)
	for c, below := range channels(l.below) {
		for i := lo; i < hi; i++ {
			at, share := i, opacity
			if l.Indexes != nil {
				at = int(l.Indexes[i])
			}
			if len(l.alpha) > 0 {
				share = float32(opacity * l.alpha[i])
			}
			below[at] = mix(below[at], l.formula(below[at], above[c][i]), share)
		}
	}
}

func channels(light *colorspace.Light) [3][]float32 { return [3][]float32{light.R, light.G, light.B} }
