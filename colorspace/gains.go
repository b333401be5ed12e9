package colorspace

// Gains fills dst, which has a place for each pixel of the Light, with the share of that pixel's light that the latest
// Convert let through: the brightness, times Opts.Brightness, times the power limit. A pixel on several outputs has
// the highest of its shares, and one on no output has 0.
func (p *Pipeline) Gains(dst []float32) {
	clear(dst)
	for _, b := range p.job.blocks {
		gain := float32(p.latest.brightness) * b.limit
		for _, pixel := range b.pixels {
			if int(pixel) < len(dst) && gain > dst[pixel] {
				dst[pixel] = gain
			}
		}
	}
}
