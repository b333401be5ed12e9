package kernel

import "math/bits"

// A Channel is one plane on its way to a chip whose duties are whole steps.
type Channel struct {
	Light      []float32 // clamped to 0..1 as it is read; NaN is 0
	Gain       []float32
	Weight     []uint16  // each LED's current, up to FullWeight
	Thresholds []float32 // what is added before rounding down: under 1
	Levels     []uint32  // the result

	Scale float32 // the steps that full light takes
	Limit float32 // 0 to 1: the power limiter's gain
	Steps float32 // of full duty, which is never exceeded
	// Skip is 1 if the chip has no level of one step, so that level n is n+1 steps. Otherwise it is 0.
	Skip uint32

	asked     [Lanes]float32
	delivered [Lanes]uint32
}

// FullWeight returns the largest weight whose sums cannot overflow on a chip of so many steps.
func FullWeight(steps int) int {
	const productBits = 25 // a lane sums MaxPixels/Lanes products in 32 bits
	return 1 << min(productBits-bits.Len(uint(steps-1)), 15)
}

// Quantize fills Levels. It returns the sum of steps times weight before the limiter and rounding, and after them.
func (c *Channel) Quantize() (asked, delivered float64) {
	n := len(c.Light)
	c.Gain, c.Weight, c.Thresholds, c.Levels = c.Gain[:n], c.Weight[:n], c.Thresholds[:n], c.Levels[:n]
	quantize(c)
	for lane := range Lanes {
		asked += float64(c.asked[lane])
		delivered += float64(c.delivered[lane])
	}
	return asked, delivered
}

func quantizeGo(c *Channel) {
	var asked [Lanes]float32
	var delivered [Lanes]uint32
	light := c.Light
	gains, weights := c.Gain[:len(light)], c.Weight[:len(light)]
	thresholds, levels := c.Thresholds[:len(light)], c.Levels[:len(light)]
	scale, limit, most, skip, gap := c.Scale, c.Limit, c.Steps, c.Skip, float32(2*c.Skip)
	for i, x := range light {
		if !(x > 0) {
			levels[i] = 0
			continue
		}
		if x > 1 {
			x = 1
		}
		want := float32(x * gains[i] * scale)
		asked[uint(i)%Lanes] += float32(want * float32(weights[i]))
		want = lesser(float32(want*limit), most)
		var steps uint32
		if want < gap {
			steps = uint32(int32(want+(thresholds[i]+thresholds[i]))) &^ 1
			levels[i] = steps / 2
		} else {
			steps = uint32(int32(want + thresholds[i]))
			levels[i] = steps - skip
		}
		delivered[uint(i)%Lanes] += steps * uint32(weights[i])
	}
	c.asked, c.delivered = asked, delivered
}
