package layout

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/suggest"
)

const (
	maxGroups = 4096
	// maxListed bounds the pixels in one selection, and in all groups together, repeats included.
	maxListed = 8 * MaxPixels
)

type group struct {
	name    string
	indexes []int32
}

// Groups returns the names of the groups, in the order in which they were defined.
func (l *Layout) Groups() []string {
	names := make([]string, len(l.groups))
	for i, g := range l.groups {
		names[i] = g.name
	}
	return names
}

// Group returns the indexes of a named group's pixels, which the caller must not change.
func (l *Layout) Group(name string) ([]int32, bool) {
	for _, g := range l.groups {
		if g.name == name {
			return g.indexes, true
		}
	}
	return nil, false
}

// WithGroup returns the layout with one more group, of the pixels that [Layout.Select] finds for spec.
func (l *Layout) WithGroup(name, spec string) (*Layout, error) {
	if name == "" || name != groupName(name) {
		return nil, fmt.Errorf("%.60q cannot name a group; use a word with no comma in it, such as \"roof\"", name)
	}
	if _, taken := l.Group(name); taken {
		return nil, fmt.Errorf("there is already a group named %q; give each its own name", name)
	}
	indexes, err := l.Select(spec)
	if err != nil {
		return nil, err
	}
	grouped := *l
	grouped.groups = append(slices.Clip(l.groups), group{name, indexes})
	if err := checkGroups(grouped.groups); err != nil {
		return nil, err
	}
	return &grouped, nil
}

func checkGroups(groups []group) error {
	members := 0
	for _, g := range groups {
		members += len(g.indexes)
		if members > maxListed || len(groups) > maxGroups {
			return fmt.Errorf("a layout has at most %d groups, with %d members in all", maxGroups, maxListed)
		}
	}
	return nil
}

// groupName returns the nearest name that Select can tell from a list or a range.
func groupName(text string) string {
	name := strings.Join(strings.Fields(strings.ReplaceAll(text, ",", " ")), " ")
	if _, _, isRange := parseRange(name); isRange {
		return "group " + name
	}
	return name
}

// Select returns the indexes of the pixels in a list of numbers (from 1), ranges and group names, such as
// "1-8, 24-17, roof". They are in the order written. A pixel that is listed again keeps its first place.
// The word "all" is every pixel, unless a group has that name.
func (l *Layout) Select(spec string) ([]int32, error) {
	var indexes []int32
	items := 0
	for item := range strings.SplitSeq(spec, ",") {
		item = strings.TrimSpace(item)
		if item == "" {
			continue
		}
		var err error
		indexes, err = l.appendItem(indexes, item)
		if err != nil {
			return nil, err
		}
		items++
		if len(indexes) > maxListed {
			return nil, fmt.Errorf("more than %d pixels are listed; leave out the repeats", maxListed)
		}
	}
	if len(indexes) == 0 {
		return nil, errors.New(`no pixels are listed; write ranges or group names, such as "1-8, 17-24"`)
	}
	if items > 1 {
		indexes = distinct(indexes)
	}
	return indexes, nil
}

func (l *Layout) appendItem(indexes []int32, item string) ([]int32, error) {
	if first, last, isRange := parseRange(item); isRange {
		if min(first, last) < 1 {
			return nil, fmt.Errorf("%.60q is outside the layout: pixels count from 1, up to %d", item, l.Len())
		}
		if max(first, last) > l.Len() {
			return nil, fmt.Errorf("%.60q is outside the layout, which has pixels 1-%d", item, l.Len())
		}
		return appendRange(indexes, first-1, last-1), nil
	}
	if members, ok := l.Group(item); ok {
		return append(indexes, members...), nil
	}
	if strings.EqualFold(item, "all") {
		return appendRange(indexes, 0, l.Len()-1), nil
	}
	hint := suggest.Choose(item, l.Groups())
	if hint == "" {
		hint = "; the layout has no groups"
	}
	return nil, fmt.Errorf(`%.60q is neither a range such as "1-%d" nor a group%s`, item, l.Len(), hint)
}

// parseRange reads "7" or "1-64". Word processors turn the hyphen into a dash. Huge numbers become MaxPixels+1.
func parseRange(text string) (first, last int, ok bool) {
	from, to, isPair := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	if !isPair {
		to = from
	}
	number := func(digits string) (int, bool) {
		n, err := strconv.ParseUint(strings.TrimSpace(digits), 10, 32)
		return int(min(n, MaxPixels+1)), err == nil || errors.Is(err, strconv.ErrRange)
	}
	first, firstOK := number(from)
	last, lastOK := number(to)
	return first, last, firstOK && lastOK
}

// appendRange counts up or down, and includes both ends.
func appendRange(indexes []int32, first, last int) []int32 {
	step := 1
	if last < first {
		step = -1
	}
	indexes = slices.Grow(indexes, (last-first)*step+1)
	for i := first; i != last+step; i += step {
		indexes = append(indexes, int32(i))
	}
	return indexes
}

// distinct drops repeats, in place.
func distinct(indexes []int32) []int32 {
	if len(indexes) == 0 {
		return indexes
	}
	seen := make([]bool, slices.Max(indexes)+1)
	kept := indexes[:0]
	for _, index := range indexes {
		if !seen[index] {
			seen[index] = true
			kept = append(kept, index)
		}
	}
	return kept
}

// merged makes one group of those that share a name.
func merged(groups []group) []group {
	var all []group
	place := map[string]int{}
	for _, g := range groups {
		name := groupName(g.name)
		if i, seen := place[name]; seen {
			all[i].indexes = append(all[i].indexes, g.indexes...)
		} else if name != "" && len(g.indexes) > 0 {
			place[name] = len(all)
			all = append(all, group{name, slices.Clip(g.indexes)})
		}
	}
	for i := range all {
		all[i].indexes = distinct(all[i].indexes)
	}
	return all
}

// groupsWithin renumbers the groups for a layout of only the given pixels. Those left empty stay, so that a show
// that names a group runs on any part of the install.
func (l *Layout) groupsWithin(indexes []int32) []group {
	if len(l.groups) == 0 {
		return nil
	}
	number := make([]int32, l.Len()) // from 1; 0 is left out
	for i, index := range indexes {
		number[index] = int32(i + 1)
	}
	groups := make([]group, len(l.groups))
	for i, g := range l.groups {
		groups[i].name = g.name
		for _, index := range g.indexes {
			if number[index] > 0 {
				groups[i].indexes = append(groups[i].indexes, number[index]-1)
			}
		}
	}
	return groups
}
