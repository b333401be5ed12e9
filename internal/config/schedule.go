package config

import "github.com/lumen-lights/lumen/internal/tomlfile"

// Schedule holds [site] and each [[schedule]].
type Schedule struct{}

func (c *Config) readSchedule(*tomlfile.Table) {}
