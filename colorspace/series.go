package colorspace

import "github.com/lumen-lights/lumen/internal/base/portable"

// seriesDraw returns the current of a block whose pixels each draw what their brightest channel does.
func seriesDraw(u *update, t tuning, levels [][]uint32) (total draw) {
	s := u.stage
	for i := range u.pixels {
		var pixel draw
		for c, fullMA := range s.fullMA {
			at := c*t.stride + i
			ma := fullMA * float64(t.weights[at]) / float64(s.fullWeight)
			asked := float64(portable.Unit(u.drive[c][i])*t.gains[at]) * u.brightness
			pixel.asked = max(pixel.asked, float64(asked*ma))
			pixel.delivered = max(pixel.delivered, float64(s.opts.Chip.Duty[levels[c][i]]*ma))
		}
		total.asked += pixel.asked
		total.delivered += pixel.delivered
	}
	return total
}
