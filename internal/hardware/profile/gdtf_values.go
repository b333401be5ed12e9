package profile

import (
	"cmp"
	"strconv"
	"strings"
)

// gdtfColor returns the colour of an attribute, or "".
func gdtfColor(attribute string) string {
	if name, ok := strings.CutPrefix(attribute, "ColorRGB_"); ok {
		return strings.ToLower(name)
	}
	code, ok := strings.CutPrefix(attribute, "ColorAdd_")
	if !ok {
		return ""
	}
	return cmp.Or(map[string]string{
		"R": "red", "G": "green", "B": "blue", "W": "white", "WW": "warmwhite", "CW": "coldwhite",
		"RY": "amber", "GY": "lime", "C": "cyan", "GC": "bluegreen", "BC": "lightblue", "BM": "indigo",
		"M": "magenta", "Y": "yellow", "RM": "pink", "UV": "uv",
	}[code], attribute)
}

// describe gives a slot its role, and returns the value at which the channel lets the fixture give steady light.
func (c gdtfChannel) describe(s *slot, bytes int, warn func(string, ...any)) uint64 {
	attribute, functions := c.Logical[0].Attribute, c.Logical[0].Functions
	usual := c.Default
	for _, logical := range c.Logical {
		for _, f := range logical.Functions {
			if usual == "" || strings.HasSuffix(c.InitialFunction, "."+logical.Attribute+"."+f.Name) {
				usual = cmp.Or(f.Default, usual)
			}
		}
	}
	value := dmxValue(usual, bytes)
	s.color = gdtfColor(attribute)
	switch {
	case s.color != "":
		s.role = color
	case attribute == "Dimmer":
		s.role, value = dimmer, fullValue(functions, bytes)
		s.dimsFully = value == highest(bytes)
		if !s.dimsFully {
			warn("%q does more than dim, and is held at %d, where it is brightest", s.label, byteOf(value, bytes, 0))
		}
	case strings.HasPrefix(attribute, "Shutter"):
		var open bool
		s.role = shutter
		value, open = openValue(functions, value, bytes)
		if !open {
			warn("%q %s", s.label, noOpenRange(byteOf(value, bytes, 0)))
		}
	}
	return value
}

// dmxValue reads "value/bytes". Fewer bytes than the channel's are repeated, or with a last "s" followed by zeros.
func dmxValue(text string, bytes int) uint64 {
	number, size, _ := strings.Cut(text, "/")
	size, shifted := strings.CutSuffix(size, "s")
	given, _ := strconv.Atoi(size)
	given = min(max(given, 1), 4)
	stated, _ := strconv.ParseUint(number, 10, 32)
	var value uint64
	for n := range bytes {
		value <<= 8
		if n < given || !shifted {
			value |= uint64(byteOf(stated, given, n%given))
		}
	}
	return value
}

// end returns the last value of a range, given where the next one starts.
func end(next string, bytes int) uint64 {
	if next == "" {
		return highest(bytes)
	}
	return max(dmxValue(strings.TrimSuffix(next, "s")+"s", bytes), 1) - 1
}

func fullValue(functions []gdtfFunction, bytes int) uint64 {
	best, value := -1.0, highest(bytes)
	for i, f := range functions {
		if cmp.Or(f.Attribute, "Dimmer") != "Dimmer" {
			continue
		}
		next := ""
		if i+1 < len(functions) {
			next = functions[i+1].From
		}
		from, to := f.physical()
		if from > best && from > to {
			best, value = from, dmxValue(f.From, bytes)
		} else if to > best {
			best, value = to, end(next, bytes)
		}
	}
	return value
}

func (f gdtfFunction) physical() (from, to float64) {
	from, _ = strconv.ParseFloat(f.PhysicalFrom, 64)
	to, _ = strconv.ParseFloat(cmp.Or(f.PhysicalTo, "1"), 64)
	return from, to
}

// openValue keeps a shutter's default if that is open, and otherwise takes the first range that is.
func openValue(functions []gdtfFunction, usual uint64, bytes int) (value uint64, found bool) {
	type span struct {
		from uint64
		open bool
	}
	named := func(name string) bool {
		name = strings.ToLower(name)
		return strings.Contains(name, "open") || strings.Contains(name, "no function") ||
			strings.Contains(name, "no strobe")
	}
	var spans []span
	for _, f := range functions {
		from, to := f.physical()
		steady := strings.TrimRight(f.Attribute, "0123456789") == "Shutter"
		closed := strings.Contains(strings.ToLower(f.Name), "close")
		open := f.Attribute == "NoFeature" && !closed || steady && !closed && (named(f.Name) || from == 1 && to == 1)
		spans = append(spans, span{dmxValue(f.From, bytes), open})
		for _, set := range f.Sets {
			closed := strings.Contains(strings.ToLower(set.Name), "close")
			if closed || named(set.Name) || !open {
				spans = append(spans, span{dmxValue(set.From, bytes), !closed && named(set.Name)})
			}
		}
	}
	value = usual
	for i, s := range spans {
		next := highest(bytes) + 1
		if i+1 < len(spans) {
			next = spans[i+1].from
		}
		switch {
		case !s.open || next <= s.from:
		case usual >= s.from && usual < next:
			return usual, true
		case !found:
			value, found = s.from, true
		}
	}
	return value, found
}
