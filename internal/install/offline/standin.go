package offline

import (
	"slices"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
)

// OnLayout returns a config whose shows play on another layout. A layer on a group covers the same share of the
// wire there. The outputs do not fit the result.
func OnLayout(cfg *config.Config, on *layout.Layout) *config.Config {
	moved := *cfg.WithoutZones()
	moved.Layout, moved.Scenes, moved.Flashes = on, nil, config.Flashes{}
	for _, scene := range cfg.Scenes {
		scene.Layers = slices.Clone(scene.Layers)
		for i, layer := range scene.Layers {
			if layer.Indexes != nil {
				scene.Layers[i].Indexes = rescale(layer.Indexes, cfg.Layout.Len(), on.Len())
			}
		}
		moved.Scenes = append(moved.Scenes, scene)
	}
	return &moved
}

func rescale(indexes []int32, from, to int) (scaled []int32) {
	at := func(index int32) int32 { return int32(int64(index) * int64(to) / int64(from)) }
	for _, index := range indexes {
		scaled = append(scaled, at(index))
		for next := at(index) + 1; next < at(index+1); next++ {
			scaled = append(scaled, next)
		}
	}
	slices.Sort(scaled)
	return slices.Compact(scaled)
}
