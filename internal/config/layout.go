package config

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const (
	defaultColumns, defaultRows = 16, 8
	maxDistance                 = 1e9
)

func (c *Config) readLayout(root *tomlfile.Table) {
	t := root.Table("layout")
	var l *layout.Layout
	switch kind := readKind(t, "strip", "grid", "ring", "file", "part"); kind {
	case "":
		l = readGrid(t)
	case "part":
		l = c.readParts(t)
	default:
		l = c.readShape(t, kind)
	}
	keepAspect := t.Bool("keep_aspect", false)
	l = readDark(t, c.readGroups(t, l))
	if l != nil && keepAspect {
		l = l.WithAspect()
	}
	c.Layout = l
}

// readKind returns the first of kinds that is present, or "".
func readKind(t *tomlfile.Table, kinds ...string) string {
	present := slices.DeleteFunc(kinds, func(kind string) bool { return !t.Has(kind) })
	if len(present) == 0 {
		return ""
	}
	if len(present) > 1 {
		t.Errorf(present[1], "%s cannot go with %s; keep one, or give each a [[layout.part]] of its own",
			present[1], present[0])
		t.Ignore()
	}
	return present[0]
}

// readShape returns nil after recording a problem, as do the other readers here.
func (c *Config) readShape(t *tomlfile.Table, kind string) *layout.Layout {
	var l *layout.Layout
	var err error
	owners := map[string]string{
		"serpentine": "grid", "along": "grid", "clockwise": "ring", "width": "file", "up": "file", "model": "file",
	}
	for key, owner := range owners {
		mayBeGapFile := kind == "file" && owner == "grid"
		if kind != owner && !mayBeGapFile && t.Has(key) {
			t.Errorf(key, "%s is only for a %s, and this is a %s; remove it", key, owner, kind)
		}
	}
	switch kind {
	case "grid":
		return readGrid(t)
	case "file":
		return c.readLayoutFile(t)
	case "strip":
		l, err = layout.Strip(t.Int(kind, 1, 1, layout.MaxPixels))
	case "ring":
		starts := []string{"right", "bottom", "left", "top"}
		quarters := slices.Index(starts, t.Choice("start", "right", starts...))
		l, err = layout.Ring(t.Int(kind, 1, 1, layout.MaxPixels), float64(quarters)/4, !t.Bool("clockwise", true))
	}
	return checked(t, kind, l, err)
}

func (c *Config) readLayoutFile(t *tomlfile.Table) *layout.Layout {
	path := t.Path("file")
	opts := layout.FileOpts{
		Width:  t.Int("width", 0, 1, layout.MaxPixels),
		Up:     t.Choice("up", "", "x", "y", "z", "-x", "-y", "-z"),
		Model:  t.String("model", ""),
		Wiring: readWiring(t),
	}
	if path == "" {
		return nil
	}
	l, source, err := layout.Open(path, opts)
	if err != nil {
		t.Errorf("file", "%v", err)
	}
	for _, note := range source.Notes {
		c.Warnings = append(c.Warnings, t.Where("file")+": "+note)
	}
	return l
}

func checked(t *tomlfile.Table, key string, l *layout.Layout, err error) *layout.Layout {
	if err != nil {
		t.Errorf(key, "%s: %v", key, err)
	}
	if t.Wrong(key) {
		return nil
	}
	return l
}

func readWiring(t *tomlfile.Table) layout.Wiring {
	corner := t.Choice("start", "top-left", "top-left", "top-right", "bottom-left", "bottom-right")
	return layout.Wiring{
		Serpentine: t.Bool("serpentine", false),
		Vertical:   t.Choice("along", "rows", "rows", "columns") == "columns",
		FromRight:  strings.HasSuffix(corner, "right"),
		FromBottom: strings.HasPrefix(corner, "bottom"),
	}
}

func readGrid(t *tomlfile.Table) *layout.Layout {
	wiring := readWiring(t)
	sides := []float64{defaultColumns, defaultRows}
	if t.Has("grid") {
		sides = t.Floats("grid")
	}
	senseless := func(side float64) bool { return side != math.Trunc(side) || side < 1 || side > layout.MaxPixels }
	if len(sides) < 2 || len(sides) > 3 || slices.ContainsFunc(sides, senseless) {
		t.Expected("grid", "whole numbers of columns and rows, each 1 or more, such as [16, 8]")
		return nil
	}
	sides = append(sides, 1)
	l, err := layout.Cube(int(sides[0]), int(sides[1]), int(sides[2]), wiring)
	return checked(t, "grid", l, err)
}

func (c *Config) readParts(t *tomlfile.Table) *layout.Layout {
	var parts []layout.Part
	var names []string
	valid, total := true, 0
	for _, table := range t.Tables("part") {
		if total > layout.MaxPixels { // Join refuses these, so no more need be built
			table.Ignore()
			continue
		}
		part, ok := c.readPart(table)
		if !slices.Contains(names, part.Name) {
			c.warnOfCaseTwin(table.Where("name"), part.Name, names)
			names = append(names, part.Name)
		}
		total += part.Spacers
		if part.Layout != nil {
			total += part.Layout.Len()
		}
		parts, valid = append(parts, part), valid && ok
	}
	if !valid {
		return nil
	}
	l, err := layout.Join(parts...)
	return checked(t, "part", l, err)
}

func (c *Config) readPart(t *tomlfile.Table) (layout.Part, bool) {
	part := layout.Part{Spacers: t.Int("spacers", 0, 0, layout.MaxPixels)}
	kind := readKind(t, "strip", "grid", "ring", "file")
	if kind == "" {
		if !t.Has("spacers") {
			t.Errorf("", "[[layout.part]] needs one of strip, grid, ring, file or spacers; "+
				"add a line such as strip = 30")
			t.Ignore()
		}
		return part, t.OK()
	}
	part.Layout = readDark(t, c.readShape(t, kind))
	if t.Has("name") {
		part.Name = readName(t, "")
	}
	part.Scale = t.Float("scale", 1, 1/maxDistance, maxDistance)
	if t.Has("at") {
		part.At = new(readPoint(t, "at", "[x, y] or [x, y, z], such as [20, 0]", 2))
	}
	if _, perAxis := t.Value("rotate").([]any); perAxis {
		part.Rotate = readPoint(t, "rotate", "degrees, as one number or as [about x, about y, about z]", 3)
	} else {
		part.Rotate.Z = t.Float("rotate", 0, -360, 360)
	}
	return part, t.OK()
}

func readPoint(t *tomlfile.Table, key, wanted string, fewest int) layout.Point {
	v := t.Floats(key)
	if len(v) < fewest || len(v) > 3 || slices.Max(v) > maxDistance || slices.Min(v) < -maxDistance {
		t.Expected(key, wanted)
		return layout.Point{}
	}
	v = append(v, 0)
	return layout.Point{X: v[0], Y: v[1], Z: v[2]}
}

func (c *Config) readGroups(t *tomlfile.Table, l *layout.Layout) *layout.Layout {
	groups := t.Table("groups")
	for _, name := range groups.Keys() {
		spec := readSpec(groups, name)
		if l != nil {
			c.warnOfCaseTwin(groups.Where(name), name, l.Groups())
			grouped, err := l.WithGroup(name, spec)
			l = checked(groups, name, grouped, err)
		}
	}
	return l
}

// warnOfCaseTwin does not merge the groups, since a show may tell them apart.
func (c *Config) warnOfCaseTwin(where, name string, earlier []string) {
	isTwin := func(other string) bool { return other != name && strings.EqualFold(other, name) }
	if twin := slices.IndexFunc(earlier, isTwin); twin >= 0 {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s: the groups %.60q and %.60q differ only in letter case, "+
			"and are two groups; rename one if that is meant", where, earlier[twin], name))
	}
}

func readDark(t *tomlfile.Table, l *layout.Layout) *layout.Layout {
	if !t.Has("dark") || l == nil {
		return l
	}
	indexes, err := l.Select(readSpec(t, "dark"))
	l = l.WithDark(indexes)
	if len(l.Dark) == l.Len() {
		t.Errorf("dark", "dark lists every pixel; leave at least one that lights")
	}
	return checked(t, "dark", l, err)
}

// readSpec returns a selection of pixels that is written as text, as a number, or as a list of those.
func readSpec(t *tomlfile.Table, key string) string {
	items, isList := t.Value(key).([]any)
	if !isList {
		return t.Text(key)
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = fmt.Sprint(item)
	}
	return strings.Join(texts, ",")
}
