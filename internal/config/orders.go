package config

import (
	"slices"
	"strings"
)

// readOrders reads the pixels whose colours come in another order than the rest of the output's.
func (c *Config) readOrders(out *Output) {
	if !out.table.Has("orders") || out.Device == nil || out.fixtureTable != nil || c.Layout == nil {
		return
	}
	if _, isTable := out.table.Value("orders").(map[string]any); !isTable {
		out.table.Expected("orders", `pixels and their order, as in { "51-100" = "rgb" }`)
		return
	}
	t, orderOf := out.table.Table("orders"), map[int32]string{}
	driven := slices.Sorted(slices.Values(out.Indexes))
	for _, spec := range t.Keys() {
		order := strings.ToLower(t.String(spec, out.Order))
		if !slices.Equal(slices.Sorted(slices.Values([]byte(order))), slices.Sorted(slices.Values([]byte(out.Order)))) {
			t.Errorf(spec, "%.20q must have the same letters as the output's order, %q", order, out.Order)
			continue
		}
		pixels, err := c.Layout.Select(spec)
		if err != nil {
			t.Errorf(spec, "orders: %v", err)
		}
		for _, pixel := range pixels {
			if _, found := slices.BinarySearch(driven, pixel); !found && !out.table.Has("patch") {
				t.Errorf(spec, "pixel %d is not on this output; count pixels as the layout does", pixel+1)
			} else if other, twice := orderOf[pixel]; twice && other != order {
				t.Errorf(spec, "pixel %d has two orders, %q and %q; keep one", pixel+1, other, order)
			}
			orderOf[pixel] = order
		}
	}
	for n, pixel := range out.Indexes {
		for channel, letter := range []byte(out.Order) {
			if order, other := orderOf[pixel]; other {
				channel = strings.IndexByte(order, letter)
			}
			out.Wire = append(out.Wire, int32(n*len(out.Order)+channel))
		}
	}
}

// WirePlace returns where one of a frame's levels goes among the device's channels.
func (o *Output) WirePlace(level int) int {
	if o.Wire == nil {
		return level
	}
	return int(o.Wire[level])
}

// LetterAt returns the emitter that one of the device's channels drives.
func (o *Output) LetterAt(channel int) byte {
	first := channel - channel%len(o.Order)
	for c := range len(o.Order) {
		if o.WirePlace(first+c) == channel {
			return o.Order[c]
		}
	}
	return 0
}
