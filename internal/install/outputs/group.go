package outputs

import (
	"slices"

	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// A group is outputs that have one encoder: those that share DMX universes, or else a single one. Its frames hold
// the levels of one member after another.
type group struct {
	indexes []int // among the config's outputs
	members []*config.Output
	line    device.Line // nil unless they send universes
}

func groupsOf(cfg *config.Config) (groups []group) {
	for i := range cfg.Outputs {
		out := &cfg.Outputs[i]
		g := group{indexes: []int{i}}
		switch {
		case out.Line == nil:
		case out.Line.Clash != nil:
			g.line = out.DMX().Line()
		case out.Line.Outputs[0] == i:
			g.indexes, g.line = out.Line.Outputs, out.Line.Devices
		default:
			continue
		}
		for _, member := range g.indexes {
			g.members = append(g.members, &cfg.Outputs[member])
		}
		groups = append(groups, g)
	}
	return groups
}

// sendsAs tells whether a port that was made for the other group can send this one's frames.
func (g group) sendsAs(other group) bool {
	return same.Value(g.members, other.members) && same.Value(g.line.Patches(), other.line.Patches())
}

// newEncoder also returns the encoder of a line's universes, which is within the first, or nil.
func (g group) newEncoder(atLeast ...dmx.Universe) (encoder output.Encoder, universes *patch.Encoder) {
	if g.line == nil {
		encoder = g.members[0].Device.NewEncoder()
	} else {
		universes = g.line.NewEncoder(atLeast...)
		encoder = universes
	}
	if !slices.ContainsFunc(g.members, func(out *config.Output) bool { return out.Wire != nil }) {
		return encoder, universes
	}
	r := &reorderer{Encoder: encoder, wired: encoder.Chip().NewFrame()}
	for _, out := range g.members {
		first := len(r.places)
		for level := range out.Chip.Channels() {
			r.places = append(r.places, int32(first+out.WirePlace(level)))
		}
	}
	return r, universes
}

// split points each member's subframes, in byOutput, at its share of the group's.
func (g group) split(subframes []output.Frame, byOutput [][]output.Frame) {
	if len(g.members) == 1 {
		byOutput[g.indexes[0]] = subframes
		return
	}
	first := 0
	for member, i := range g.indexes {
		end := first + g.members[member].Chip.Channels()
		byOutput[i] = byOutput[i][:0]
		for _, frame := range subframes {
			frame.Levels = frame.Levels[first:end:end]
			byOutput[i] = append(byOutput[i], frame)
		}
		first = end
	}
}

// A reorderer moves the codes of pixels that have a colour order of their own.
type reorderer struct {
	output.Encoder
	places []int32 // by level
	wired  output.Frame
}

func (r *reorderer) Encode(frame *output.Frame) []output.Transfer {
	r.wired.Number, r.wired.Sub = frame.Number, frame.Sub
	for i, level := range frame.Levels {
		r.wired.Levels[r.places[i]] = level
	}
	for i, dot := range frame.Dots {
		r.wired.Dots[r.places[i]] = dot
	}
	return r.Encoder.Encode(&r.wired)
}
