package profile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

const pixelKey = "$pixelKey"

// These are the parts of the Open Fixture Library's format that lumen reads.
type (
	oflFixture struct {
		Name              string
		RedirectTo        string
		Matrix            oflMatrix
		AvailableChannels map[string]*oflChannel
		TemplateChannels  map[string]*oflChannel
		Modes             []struct {
			Name, ShortName string
			Channels        []json.RawMessage // each a key, null or an oflInsert
		}
	}
	oflChannel struct {
		FineChannelAliases []string
		DMXValueResolution string
		DefaultValue       json.RawMessage // a number, or a text such as "50%"
		Capability         *oflCapability
		Capabilities       []oflCapability
	}
	oflCapability struct {
		DMXRange                                   [2]uint64
		Type, Color, ShutterEffect                 string
		Brightness, BrightnessStart, BrightnessEnd string
		SwitchChannels                             map[string]string
	}
)

// An oflKey is what a name in a mode stands for.
type oflKey struct {
	channel *oflChannel
	coarse  string // the key of the channel's first byte
	byte    int
	pixel   string // of a template
	// switched marks an alias, which stands for another key that depends on the channel's value.
	switched bool
}

type oflReader struct {
	*oflFixture
	pixels oflPixels
	keys   map[string]oflKey // without the templates
	// templates are the keys that have $pixelKey in them, sorted. They are matched as modes need them, since
	// there may be thousands of pixels.
	templates []string
}

func parseOFL(name, text string) (*Profile, error) {
	r := &oflReader{oflFixture: &oflFixture{}, keys: map[string]oflKey{}}
	if err := json.Unmarshal([]byte(text), r.oflFixture); err != nil {
		return nil, describeJSONError(name, text, err)
	}
	if r.RedirectTo != "" {
		return nil,
			fmt.Errorf("%s only points to the library's fixture %.80q; name that file instead", name, r.RedirectTo)
	}
	var err error
	r.pixels, err = r.Matrix.pixels()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r.index(r.TemplateChannels)
	r.templates = slices.Sorted(maps.Keys(r.keys))
	if len(r.templates) > maxPixels {
		return nil, fmt.Errorf("%s has more than %d template channels", name, maxPixels)
	}
	r.index(r.AvailableChannels)
	p := &Profile{Name: r.Name}
	for _, mode := range r.Modes {
		slots := func(warn func(string, ...any)) ([]slot, error) { return r.slots(mode.Channels, warn) }
		p.Modes = append(p.Modes, Mode{mode.Name, mode.ShortName, slots})
	}
	return p, nil
}

func describeJSONError(name, text string, err error) error {
	line := func(offset int64) int { return 1 + strings.Count(text[:min(int(offset), len(text))], "\n") }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d: %w; download the file again", name, line(syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s:%d: %s cannot be a %s in a profile of the Open Fixture Library that this lumen reads",
			name, line(wrong.Offset), wrong.Field, wrong.Value)
	}
	return fmt.Errorf("%s: %w", name, err)
}

func (r *oflReader) index(channels map[string]*oflChannel) {
	for _, key := range slices.Sorted(maps.Keys(channels)) {
		channel := cmp.Or(channels[key], &oflChannel{})
		channel.normalize()
		for n, name := range append([]string{key}, channel.FineChannelAliases...) {
			r.keys[name] = oflKey{channel: channel, coarse: key, byte: n}
		}
		for _, capability := range channel.Capabilities {
			for alias := range capability.SwitchChannels {
				r.keys[alias] = oflKey{channel: channel, coarse: key, switched: true}
			}
		}
	}
}

// find looks a key up among the fixture's own channels, and then among the templates.
func (r *oflReader) find(name string) (oflKey, bool) {
	key, found := r.keys[name]
	for _, template := range r.templates {
		before, _, _ := strings.Cut(template, pixelKey)
		count := strings.Count(template, pixelKey)
		length := (len(name) - len(template) + count*len(pixelKey)) / max(count, 1)
		if length < 1 || len(before)+length > len(name) {
			continue
		}
		pixel := name[len(before):][:length]
		if !r.pixels.has(pixel) || fillIn(template, pixel) != name {
			continue
		}
		if !found { // otherwise the fixture's own channel overrides the template, for the same pixel
			key = r.keys[template]
			key.coarse = fillIn(key.coarse, pixel)
		}
		key.pixel = pixel
		return key, true
	}
	return key, found
}

func fillIn(template, pixel string) string { return strings.ReplaceAll(template, pixelKey, pixel) }

func (r *oflReader) slots(entries []json.RawMessage, warn func(string, ...any)) ([]slot, error) {
	names, err := r.pixels.expand(entries)
	if err != nil {
		return nil, err
	}
	slots := make([]slot, len(names))
	for i, name := range names {
		key, found := r.find(name)
		if found && key.switched {
			name = key.switchedTo(name, slices.Contains(names, key.coarse))
			key, found = r.find(name)
		}
		if name == "" {
			slots[i].label = "unused"
			continue
		}
		if !found || key.switched {
			return nil, fmt.Errorf("it lists the channel %.80q, which the file does not describe", name)
		}
		s := slot{label: name, channel: key.coarse, byte: key.byte, pixel: key.pixel, place: r.pixels.places[key.pixel]}
		s.role, s.color = key.channel.role()
		value, guess := key.channel.valueToSend()
		if guess != "" && key.byte == 0 {
			warn("%q %s", name, guess)
		}
		s.value, s.dimsFully = byteOf(value, key.channel.bytes(), key.byte), len(key.channel.Capabilities) == 1 &&
			value > 0
		slots[i] = s
	}
	return slots, nil
}

// switchedTo resolves an alias by the value that its trigger has: the one that lumen sends, or else its default.
func (k oflKey) switchedTo(alias string, triggerIsSent bool) string {
	value := k.channel.defaultValue()
	if triggerIsSent {
		value, _ = k.channel.valueToSend()
	}
	for template, target := range k.channel.at(value).SwitchChannels {
		if fillIn(template, k.pixel) == alias {
			return fillIn(target, k.pixel)
		}
	}
	return ""
}

func (c *oflChannel) bytes() int { return min(1+len(c.FineChannelAliases), 4) }

// scale brings a value from the resolution that the file states to the channel's finest. The end of a range is
// filled up with ones.
func (c *oflChannel) scale(value uint64, isEnd bool) uint64 {
	bits, err := strconv.Atoi(strings.TrimSuffix(c.DMXValueResolution, "bit"))
	if err != nil || bits < 8 || bits > 8*c.bytes() {
		return min(value, highest(c.bytes()))
	}
	shift := 8*c.bytes() - bits
	value = min(value, 1<<bits-1) << shift
	if isEnd {
		value |= 1<<shift - 1
	}
	return value
}

// normalize leaves Capabilities with all ranges, in the finest resolution.
func (c *oflChannel) normalize() {
	for i := range c.Capabilities {
		span := &c.Capabilities[i].DMXRange
		span[0], span[1] = c.scale(span[0], false), c.scale(span[1], true)
	}
	if c.Capability != nil {
		c.Capability.DMXRange = [2]uint64{0, highest(c.bytes())}
		c.Capabilities = []oflCapability{*c.Capability}
	}
}

func (c *oflChannel) defaultValue() uint64 {
	text, isShare := strings.CutSuffix(strings.Trim(string(c.DefaultValue), `"`), "%")
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || !(number > 0) {
		return 0
	}
	if isShare {
		return uint64(min(number/100, 1) * float64(highest(c.bytes())))
	}
	return c.scale(uint64(min(number, math.MaxUint32)), false)
}

func (c *oflChannel) at(value uint64) oflCapability {
	capability, _ := c.first(func(o oflCapability) bool { return value >= o.DMXRange[0] && value <= o.DMXRange[1] })
	return capability
}

func (c *oflChannel) first(matches func(oflCapability) bool) (oflCapability, bool) {
	if at := slices.IndexFunc(c.Capabilities, matches); at >= 0 {
		return c.Capabilities[at], true
	}
	return oflCapability{}, false
}

func (c *oflChannel) role() (role, string) {
	ofType := func(kind string) (oflCapability, bool) {
		return c.first(func(o oflCapability) bool { return o.Type == kind })
	}
	if emitter, ok := ofType("ColorIntensity"); ok {
		return color, strings.ToLower(strings.ReplaceAll(emitter.Color, " ", ""))
	}
	if _, ok := ofType("Intensity"); ok {
		return dimmer, ""
	}
	if _, ok := ofType("ShutterStrobe"); ok {
		return shutter, ""
	}
	return other, ""
}

// valueToSend returns the value at which the channel lets the fixture give steady light, and what is doubtful of it.
func (c *oflChannel) valueToSend() (value uint64, guess string) {
	value = c.defaultValue()
	switch role, _ := c.role(); {
	case role == dimmer:
		return c.fullValue()
	case role == color && len(c.Capabilities) > 1:
		return 0, "has several ranges, and is driven as if it dimmed its colour evenly from 0 to full"
	case role == shutter:
		return c.openValue(value)
	case role == other && c.at(value).Type == "Effect":
		if idle, ok := c.first(func(o oflCapability) bool { return o.Type == "NoFunction" }); ok {
			return idle.DMXRange[0], "runs a program of the fixture's by default, and is set to its range without one"
		}
		return value, "is left at its default, where the fixture runs a program of its own"
	}
	return value, ""
}

func (c *oflChannel) fullValue() (value uint64, guess string) {
	best := -1.0
	for _, o := range c.Capabilities {
		if o.Type != "Intensity" {
			continue
		}
		start := brightness(cmp.Or(o.BrightnessStart, o.Brightness, "off"))
		end := brightness(cmp.Or(o.BrightnessEnd, o.Brightness, "bright"))
		if start > best && start > end {
			best, value = start, o.DMXRange[0]
		} else if end > best {
			best, value = end, o.DMXRange[1]
		}
	}
	if value != highest(c.bytes()) {
		guess = fmt.Sprintf("does more than dim, and is held at %d, where it is brightest", byteOf(value, c.bytes(), 0))
	}
	return value, guess
}

// brightness ranks the library's words and figures for it.
func brightness(text string) float64 {
	if named, ok := map[string]float64{"off": 0, "dark": 1, "bright": 100}[text]; ok {
		return named
	}
	number, _ := strconv.ParseFloat(strings.TrimRight(text, "%lm"), 64)
	return number
}

func (c *oflChannel) openValue(usual uint64) (value uint64, guess string) {
	isOpen := func(o oflCapability) bool { return o.Type == "ShutterStrobe" && o.ShutterEffect == "Open" }
	isIdle := func(o oflCapability) bool { return o.Type == "NoFunction" }
	if isOpen(c.at(usual)) || isIdle(c.at(usual)) {
		return usual, ""
	}
	open, found := c.first(isOpen)
	if !found {
		open, found = c.first(isIdle)
	}
	if !found {
		return usual, noOpenRange(byteOf(usual, c.bytes(), 0))
	}
	// A mode may lack the fine channel, so the coarse one alone must reach the range.
	step := highest(c.bytes()-1) + 1
	return min((open.DMXRange[0]+step-1)/step*step, open.DMXRange[1]), ""
}

func noOpenRange(sent byte) string {
	return fmt.Sprintf("has no range that is known to be open, so its default of %d is sent; "+
		"if the fixture flashes or stays dark, look in its manual", sent)
}
