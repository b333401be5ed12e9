package config

import "github.com/lumen-lights/lumen/colorspace"

// FullDriveMA returns what one channel of an output's pixels draws at its highest level and dot code.
func FullDriveMA(out *colorspace.OutputOpts, channel int) float64 {
	current := out.Chip.FullMA
	if out.ChannelMA != nil {
		current = out.ChannelMA[channel]
	}
	if out.Dot != nil {
		current *= out.Chip.Dot[out.Dot[channel]]
	}
	return current
}
