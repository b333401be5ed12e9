package config

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/config/readings"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// readPrimaries reads the measured light of an output's emitters.
func readPrimaries(out *Output, opts *colorspace.OutputOpts) {
	owner := out.tableOf("primaries")
	if !owner.Has("primaries") {
		return
	}
	if _, ok := owner.Value("primaries").(map[string]any); !ok {
		const example = "{ r = [0.70, 0.30, 110], g = [0.17, 0.74, 320], b = [0.14, 0.04, 45] }"
		owner.Expected("primaries", "each colour's CIE x, y and Y, as in "+example)
		return
	}
	rgb, simple := readings.SetOf("rgb"), emitter.IsRGBW(out.Order)
	if simple && readings.SetOf(out.Order)&rgb != rgb {
		owner.Errorf("primaries", "primaries need a red, a green and a blue LED, "+
			"and the order is %q; remove them", out.Order)
		return
	}
	t := owner.Table("primaries")
	emitters, primaries, complete := make([]colorspace.Primary, len(out.Order)), [3]colorspace.Primary{}, 0
	for c := range emitters {
		key := out.Order[c : c+1]
		plane := strings.Index("rgb", key)
		emitters[c] = readEmitter(t, key, simple && plane >= 0)
		if plane >= 0 && emitters[c].Luminance > 0 {
			primaries[plane], complete = emitters[c], complete+1
		}
	}
	if !t.OK() {
		return
	}
	if complete == len(primaries) {
		opts.Primaries = &primaries
	}
	if !simple {
		opts.Emitters = emitters
	} else if c := strings.IndexByte(out.Order, 'w'); c >= 0 {
		opts.WhiteLED.Chromaticity = cmp.Or(emitters[c].Chromaticity, opts.WhiteLED.Chromaticity)
		opts.WhiteLED.Luminance = cmp.Or(emitters[c].Luminance, opts.WhiteLED.Luminance)
	}
}

// readEmitter reads [x, y, Y]. Unless all three are required, it also takes [x, y], kelvin, [kelvin, Y] and nothing.
func readEmitter(t *tomlfile.Table, key string, required bool) (p colorspace.Primary) {
	typical := emitter.Of(key[0], "")
	example := fmt.Sprintf("[%.2f, %.2f, %.0f]", typical.X, typical.Y, typical.Luminance)
	if required && !t.Require(key, example) || !t.Has(key) {
		return p
	}
	list := listOf(t.Value(key))
	var rest []any
	p.Chromaticity, rest = cutColor(list)
	if len(rest) == 1 {
		p.Luminance, _ = number(rest[0])
	}
	switch {
	case required && (len(list) != 3 || !readings.IsColor(p.Chromaticity) || p.Luminance <= 0):
		t.Expected(key, "CIE x and y, which sum to 1 at most, and a luminance above 0, such as "+example)
	case !readings.IsColor(p.Chromaticity) || len(rest) > 0 && p.Luminance <= 0:
		t.Expected(key, "CIE x and y or a colour temperature from 2000 to 25000, perhaps with a luminance, "+
			"such as "+example+" or [2700, 150]")
	}
	return p
}

// cutColor takes a colour temperature, or else CIE x and y, off the front of a list. The colour is zero if it has
// neither.
func cutColor(list []any) (color colorspace.Chromaticity, rest []any) {
	if len(list) == 0 {
		return color, nil
	}
	first, _ := number(list[0])
	if text, isText := list[0].(string); isText {
		first, _ = strconv.ParseFloat(strings.TrimRight(text, " Kk"), 64)
	}
	if first >= 2000 {
		color, _ = colorspace.Kelvin(first) // zero if it is out of range
		return color, list[1:]
	}
	if len(list) >= 2 {
		color.X, _ = number(list[0])
		color.Y, _ = number(list[1])
		return color, list[2:]
	}
	return color, nil
}

// readWhite returns a colour given in kelvin or as CIE x and y, or zero if the key is absent.
func readWhite(t *tomlfile.Table, key string) colorspace.Chromaticity {
	if !t.Has(key) {
		return colorspace.Chromaticity{}
	}
	white, rest := cutColor(listOf(t.Value(key)))
	if len(rest) > 0 || !readings.IsColor(white) || tryColors(colorspace.OutputOpts{White: white}) != nil {
		t.Expected(key, "a colour temperature from 2000 to 25000 such as 4000, "+
			"or the CIE x and y of a white such as [0.3127, 0.3290]")
		return colorspace.Chromaticity{}
	}
	return white
}

// listOf makes a list of one from a value that is no list.
func listOf(value any) []any {
	if list, isList := value.([]any); isList {
		return list
	}
	return []any{value}
}
