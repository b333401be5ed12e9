package config

import (
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/tomlfile"
)

func (c *Config) readLayout(root *tomlfile.Table) {
	t := root.Table("layout")
	var err error
	if c.Layout, err = layout.Strip(t.Int("strip", 64, 1, layout.MaxPixels)); err != nil {
		t.Errorf("strip", "%v", err)
	}
}
