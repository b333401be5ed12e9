package profile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type oflMatrix struct {
	PixelCount  []int
	PixelKeys   [][][]string    // by z, y and x; a hole is null, which reads as ""
	PixelGroups json.RawMessage // an object, whose order matters
}

// An oflInsert repeats template channels within a mode.
type oflInsert struct {
	RepeatFor        json.RawMessage // a list of keys, or a word such as "eachPixelXYZ"
	ChannelOrder     string
	TemplateChannels []string
}

type oflPixels struct {
	keys   []string
	places map[string][]int // z, y and x, so that they sort as a page is read
	groups []string
}

func (p oflPixels) has(key string) bool {
	return p.places[key] != nil || slices.Contains(p.groups, key)
}

func (m oflMatrix) pixels() (oflPixels, error) {
	p := oflPixels{places: map[string][]int{}, groups: keysInOrder(m.PixelGroups)}
	add := func(key string, x, y, z int) {
		if key != "" {
			p.keys, p.places[key] = append(p.keys, key), []int{z, y, x}
		}
	}
	for z, layer := range m.PixelKeys {
		for y, row := range layer {
			for x, key := range row {
				add(key, x, y, z)
			}
		}
	}
	tooMany := fmt.Errorf("its matrix has more than %d pixels or groups", maxPixels)
	if size := m.PixelCount; len(size) == 3 && slices.Min(size) > 0 {
		if slices.Max(size) > maxPixels || size[0]*size[1] > maxPixels || size[0]*size[1]*size[2] > maxPixels {
			return p, tooMany
		}
		for n := range size[0] * size[1] * size[2] {
			x, y, z := n%size[0], n/size[0]%size[1], n/size[0]/size[1]
			add(defaultKey(size, x, y, z), x, y, z)
		}
	}
	if max(len(p.keys), len(p.groups)) > maxPixels {
		return p, tooMany
	}
	return p, nil
}

// defaultKey returns "3" in a row of pixels, and "(3, 1)" or "(3, 1, 2)" where there are more axes.
func defaultKey(size []int, position ...int) string {
	var numbers []string
	for axis, at := range position {
		if size[axis] > 1 {
			numbers = append(numbers, strconv.Itoa(at+1))
		}
	}
	if len(numbers) < 2 {
		return strconv.Itoa(slices.Max(position) + 1)
	}
	return "(" + strings.Join(numbers, ", ") + ")"
}

func keysInOrder(object json.RawMessage) (keys []string) {
	decoder := json.NewDecoder(bytes.NewReader(object))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return nil
	}
	for decoder.More() { // the object has been parsed once, so there are no errors
		key, _ := decoder.Token()
		keys = append(keys, fmt.Sprint(key))
		_ = decoder.Decode(new(json.RawMessage))
	}
	return keys
}

// expand returns the key of each of a mode's channels, or "" for one that is unused.
func (p oflPixels) expand(entries []json.RawMessage) (names []string, err error) {
	for _, entry := range entries {
		var name string
		var insert oflInsert
		switch {
		case len(names) > maxSlots:
			return nil, errTooManySlots
		case json.Unmarshal(entry, &name) == nil:
			names = append(names, name)
			continue
		case json.Unmarshal(entry, &insert) != nil:
			return nil, errors.New("one of its channels is neither a name nor a matrix of them")
		}
		pixels, err := p.repeatFor(insert.RepeatFor)
		if err != nil {
			return nil, err
		}
		templates := insert.TemplateChannels
		if len(pixels) > maxSlots || len(templates) > maxSlots || len(pixels)*len(templates) > maxSlots {
			return nil, errTooManySlots
		}
		for n := range len(pixels) * len(templates) {
			template, pixel := n%len(templates), n/len(templates)
			if insert.ChannelOrder == "perChannel" {
				template, pixel = n/len(pixels), n%len(pixels)
			}
			names = append(names, fillIn(templates[template], pixels[pixel]))
		}
	}
	if len(names) > maxSlots {
		return nil, errTooManySlots
	}
	return names, nil
}

func (p oflPixels) repeatFor(value json.RawMessage) (keys []string, err error) {
	if json.Unmarshal(value, &keys) == nil {
		return keys, nil
	}
	word := strings.Trim(string(value), `"`)
	axes, _ := strings.CutPrefix(word, "eachPixel")
	switch {
	case axes == "Group":
		return p.groups, nil
	case axes == "ABC":
		return slices.SortedStableFunc(slices.Values(p.keys), compareNaturally), nil
	case len(axes) != 3 || strings.Trim(axes, "XYZ") != "":
		return nil, fmt.Errorf("it repeats channels for %.40q, which this lumen does not know", word)
	}
	return slices.SortedStableFunc(slices.Values(p.keys), func(a, b string) (order int) {
		for _, axis := range []byte(axes) { // the first runs fastest, so the last decides
			order = cmp.Or(p.places[a]['Z'-axis]-p.places[b]['Z'-axis], order)
		}
		return order
	}), nil
}

var digits = regexp.MustCompile(`\d+`)

// compareNaturally puts "2" before "10".
func compareNaturally(a, b string) int {
	padded := func(text string) string {
		return digits.ReplaceAllStringFunc(strings.ToLower(text), func(n string) string {
			return fmt.Sprintf("%020s", n)
		})
	}
	return strings.Compare(padded(a), padded(b))
}
