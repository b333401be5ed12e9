package config

import "github.com/lumen-lights/lumen/internal/tomlfile"

// Color holds [color], each [[supply]] and the colour keys of each [[output]].
type Color struct{}

func (c *Config) readColor(*tomlfile.Table) {}
