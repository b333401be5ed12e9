package colorspace

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lumen-lights/lumen/internal/base/portable"
)

const (
	// negligible is a drive, or a volume between unit vectors, that only rounding has kept from 0.
	negligible = 1e-9
	// whiteBonus makes a white LED cheaper than its place among the others does, so that it takes part in more mixes.
	whiteBonus = 0.02
)

// A uvw is light as (4X, 9Y, X+15Y+3Z). The first two over the third are its CIE 1976 u′ and v′.
type uvw struct{ u, v, w float64 }

func uvwOf(p Primary) uvw {
	scale := p.Luminance / p.Y
	return uvw{4 * p.X, 9 * p.Y, 3 - float64(2*p.X) + float64(12*p.Y)}.times(scale)
}

func (a uvw) times(s float64) uvw {
	return uvw{float64(a.u * s), float64(a.v * s), float64(a.w * s)}
}
func (a uvw) plus(b uvw) uvw    { return uvw{a.u + b.u, a.v + b.v, a.w + b.w} }
func (a uvw) dot(b uvw) float64 { return float64(a.u*b.u) + float64(a.v*b.v) + float64(a.w*b.w) }
func (a uvw) unit() uvw         { return a.times(1 / math.Sqrt(a.dot(a))) }

// chromaticity returns (u′, v′, 1).
func (a uvw) chromaticity() uvw { return uvw{a.u / a.w, a.v / a.w, 1} }

func (a uvw) cross(b uvw) uvw {
	return uvw{
		float64(a.v*b.w) - float64(a.w*b.v),
		float64(a.w*b.u) - float64(a.u*b.w),
		float64(a.u*b.v) - float64(a.v*b.u),
	}
}

// A gamut is all the light that some emitters can give together, with one mix for each colour.
//
// Past three emitters a colour has many mixes. The gamut takes the cheapest, where an emitter costs the square of
// its distance from a point in u′v′. That picks the emitters nearest to the colour, and adds further ones as those
// reach full drive. In the cheapest mix at most three emitters are neither off nor full, so each set of three has a
// cell of colours in which it is solved exactly. The cells fill the gamut and agree where they touch: no drive jumps.
type gamut struct {
	emitters []uvw
	cells    []cell // none if the emitters lie on a line, as the two of tunable white do
	edges    []edge
	faces    []uvw // a light's dot product with each is at most 1, or it is too bright
}

type cell struct {
	inverse [3]uvw     // gives the drive of each of the three emitters for a light
	offset  [3]float64 // what the emitters at full take off those
	three   [3]uint8
	full    uint8 // a bit for each emitter
}

// miss returns how far the drive of one of the three lies outside 0 to 1. Inside, it is negative.
func (c *cell) miss(n int, light uvw) float64 {
	return math.Abs(c.inverse[n].dot(light)-c.offset[n]-0.5) - 0.5
}

// An edge joins two emitters on the rim of the chromaticities.
type edge struct {
	from, to    int
	start, step uvw // chromaticities
	outward     uvw
}

// A mix is the drive of each emitter, from 0 to 1.
type mix [maxChannels]float32

func newGamut(emitters []uvw, isWhite func(emitter int) bool) *gamut {
	g := &gamut{emitters: emitters}
	costs := make([]float64, len(emitters))
	for i, e := range emitters {
		point := e.chromaticity()
		cost := point.dot(point) + math.Ldexp(1e-7, i) // the second term breaks ties
		if isWhite(i) {
			cost -= whiteBonus
		}
		costs[i] = cost * e.w
	}
	for i := range emitters {
		for j := range i {
			g.addBounds(j, i)
			for k := range j {
				g.addCell([3]uint8{uint8(k), uint8(j), uint8(i)}, costs)
			}
		}
	}
	// Dim colours, which are the most common, need no emitter at full.
	slices.SortStableFunc(g.cells, func(a, b cell) int { return bits.OnesCount8(a.full) - bits.OnesCount8(b.full) })
	if g.cells == nil {
		g.edges, g.faces = []edge{g.longestEdge()}, nil
	}
	return g
}

func (g *gamut) addCell(three [3]uint8, costs []float64) {
	a, b, c := g.emitters[three[0]], g.emitters[three[1]], g.emitters[three[2]]
	if math.Abs(a.unit().dot(b.unit().cross(c.unit()))) < negligible {
		return
	}
	scale := 1 / a.dot(b.cross(c))
	added := cell{
		three: three, inverse: [3]uvw{b.cross(c).times(scale), c.cross(a).times(scale), a.cross(b).times(scale)},
	}
	var price uvw // of a light, when these three make it
	for n, row := range added.inverse {
		price = price.plus(row.times(costs[three[n]]))
	}
	for i, e := range g.emitters {
		if !slices.Contains(three[:], uint8(i)) && costs[i] < price.dot(e) {
			added.full |= 1 << i
			for n, row := range added.inverse {
				added.offset[n] += row.dot(e)
			}
		}
	}
	g.cells = append(g.cells, added)
}

// addBounds adds the two sides of the gamut that are parallel to both of two emitters.
func (g *gamut) addBounds(i, j int) {
	normal := g.emitters[i].unit().cross(g.emitters[j].unit())
	if normal.dot(normal) < negligible*negligible {
		return
	}
	for _, outward := range []uvw{normal.unit(), normal.unit().times(-1)} {
		height := 0.0
		for _, e := range g.emitters {
			if outward.dot(e.unit()) > negligible {
				height += outward.dot(e)
			}
		}
		if height > 0 {
			g.faces = append(g.faces, outward.times(1/height))
		} else {
			g.edges = append(g.edges, g.edge(i, j, outward))
		}
	}
}

func (g *gamut) edge(from, to int, outward uvw) edge {
	start := g.emitters[from].chromaticity()
	return edge{from, to, start, g.emitters[to].chromaticity().plus(start.times(-1)), outward}
}

func (g *gamut) longestEdge() edge {
	longest := g.edge(0, len(g.emitters)-1, uvw{})
	for i := range g.emitters {
		for j := range i {
			if e := g.edge(j, i, uvw{}); e.step.dot(e.step) > longest.step.dot(longest.step) {
				longest = e
			}
		}
	}
	return longest
}

// mix returns the drives for a light that is not black. One that is out of reach becomes the nearest colour, as
// bright as that can be.
func (g *gamut) mix(light uvw) mix {
	if g.cells == nil {
		return g.mixOnLine(light)
	}
	drives, inside := g.search(light)
	if !inside {
		light = g.nearestColor(light)
		drives, _ = g.search(light.times(min(g.headroom(light), 1)))
	}
	return drives
}

// search returns the mix of the cell that holds a light, or else of the one that comes closest.
func (g *gamut) search(light uvw) (drives mix, inside bool) {
	best, least := &g.cells[0], math.Inf(1)
	for i := range g.cells {
		c := &g.cells[i]
		if miss := max(c.miss(0, light), c.miss(1, light), c.miss(2, light)); miss < least {
			best, least = c, miss
		}
		if least <= negligible {
			break
		}
	}
	for i := range g.emitters {
		drives[i] = float32(best.full >> i & 1)
	}
	for n, emitter := range best.three {
		drives[emitter] = float32(portable.Unit(best.inverse[n].dot(light) - best.offset[n]))
	}
	return drives, least <= negligible
}

// nearestOnRim returns the edge that is nearest to a light's chromaticity, and how far along it.
func (g *gamut) nearestOnRim(light uvw) (nearest *edge, share float64) {
	point, least := light.chromaticity(), math.Inf(1)
	for i := range g.edges {
		e, along := &g.edges[i], 0.5
		offset := point.plus(e.start.times(-1))
		if length := e.step.dot(e.step); length > 0 {
			along = portable.Unit(offset.dot(e.step) / length)
		}
		offset = offset.plus(e.step.times(-along))
		if distance := offset.dot(offset); distance < least {
			nearest, share, least = e, along, distance
		}
	}
	return nearest, share
}

// nearestColor moves a light into the gamut's chromaticities, and keeps its luminance.
func (g *gamut) nearestColor(light uvw) uvw {
	if g.cells != nil && !slices.ContainsFunc(g.edges, func(e edge) bool { return e.outward.dot(light) > 0 }) {
		return light
	}
	e, share := g.nearestOnRim(light)
	point := e.start.plus(e.step.times(share))
	return point.times(light.v / point.v)
}

// headroom returns how many times brighter a light of the gamut's chromaticities can be.
func (g *gamut) headroom(light uvw) float64 {
	highest := 0.0
	for _, f := range g.faces {
		highest = max(highest, f.dot(light))
	}
	return 1 / highest
}

func (g *gamut) mixOnLine(light uvw) (drives mix) {
	e, share := g.nearestOnRim(light)
	amount := light.v / (e.start.v + float64(e.step.v*share))
	from, to := amount*(1-share)/g.emitters[e.from].w, amount*share/g.emitters[e.to].w
	if e.from == e.to {
		from, to = 0, from+to
	}
	excess := max(from, to, 1)
	drives[e.from] = float32(from / excess)
	drives[e.to] = float32(to / excess)
	return drives
}
