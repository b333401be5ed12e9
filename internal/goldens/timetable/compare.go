package timetable

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// ChecksumSection holds a checksum of each year, which stands for the days that are not listed.
const ChecksumSection = "checksums of whole years"

var quotedName = regexp.MustCompile(`"[^"]*"`)

// A Difference is a line that has changed. Before or After is empty if the line is new or gone.
type Difference struct{ Section, Key, Before, After string }

// A Comparison holds how two timetables differ.
type Comparison struct {
	Differences []Difference
	// OldNames maps each new name to the old one, if the two timetables differ in nothing but names.
	OldNames map[string]string
}

// Compare finds the differences. The rules of the time zone are not among them: what they do shows in the other lines.
func Compare(expected, actual *Timetable) Comparison {
	before, after := expected.compared(), actual.compared()
	if slices.Equal(before, after) {
		return Comparison{}
	}
	oldText, oldNames := withoutNames(before)
	newText, newNames := withoutNames(after)
	if oldText != newText {
		return Comparison{Differences: differences(before, after)}
	}
	c := Comparison{OldNames: map[string]string{}}
	for i, name := range newNames {
		switch {
		case name == oldNames[i]:
		case slices.Contains(oldNames, name): // not renamed, but moved
			return Comparison{Differences: differences(before, after)}
		default:
			c.OldNames[strings.Trim(name, `"`)] = strings.Trim(oldNames[i], `"`)
		}
	}
	return c
}

func (t *Timetable) compared() []line {
	lines := make([]line, 0, len(t.lines))
	for _, l := range t.lines {
		if l.section != zoneSection {
			lines = append(lines, line{section: l.section, key: l.key, value: l.value})
		}
	}
	return lines
}

// withoutNames returns the lines with a number in place of each name, and the names in order of first appearance.
func withoutNames(lines []line) (string, []string) {
	var text strings.Builder
	for _, l := range lines {
		text.WriteString(l.section + "\t" + l.key + "\t" + l.value + "\n")
	}
	var names []string
	numbers := map[string]string{}
	return quotedName.ReplaceAllStringFunc(text.String(), func(name string) string {
		if numbers[name] == "" {
			names = append(names, name)
			numbers[name] = fmt.Sprintf(`"%d"`, len(names))
		}
		return numbers[name]
	}), names
}

func differences(before, after []line) []Difference {
	type place struct{ section, key string }
	old := map[place]string{}
	for _, l := range before {
		old[place{l.section, l.key}] = l.value
	}
	var all []Difference
	for _, l := range after {
		if was := old[place{l.section, l.key}]; was != l.value {
			all = append(all, Difference{l.section, l.key, was, l.value})
		}
		delete(old, place{l.section, l.key})
	}
	for _, l := range before {
		if _, gone := old[place{l.section, l.key}]; gone {
			all = append(all, Difference{l.section, l.key, l.value, ""})
		}
	}
	// Checksums explain nothing, so they are mentioned only where no other line differs.
	isChecksum := func(d Difference) bool { return d.Section == ChecksumSection }
	if explained := slices.DeleteFunc(slices.Clone(all), isChecksum); len(explained) > 0 {
		return explained
	}
	return all
}

// Report describes the differences, the gist first, with a few lines for each section. Lines of the file that changed
// in the same way share one.
func (c Comparison) Report() []string {
	if len(c.Differences) == 0 {
		return c.reportNames()
	}
	type group struct {
		section, subject, change string
		more                     int
	}
	var groups []group
	told := map[string]int{} // by section
	for _, d := range c.Differences {
		subject, change := d.describe()
		i := slices.IndexFunc(groups, func(g group) bool { return g.section == d.Section && g.change == change })
		if i >= 0 {
			groups[i].more++
		} else if told[d.Section] < d.linesForSection() {
			groups = append(groups, group{section: d.Section, subject: subject, change: change})
			told[d.Section]++
		}
	}
	lines := []string{fmt.Sprintf("the timetable changed in %d of its lines", len(c.Differences))}
	untold := len(c.Differences)
	for _, g := range groups {
		if g.more > 0 {
			g.subject += fmt.Sprintf(" and %d more", g.more)
		}
		lines, untold = append(lines, g.subject+": "+g.change), untold-1-g.more
	}
	if untold > 0 {
		lines = append(lines, fmt.Sprintf("and %d more; the HTML report lists them all", untold))
	}
	return lines
}

func (d Difference) linesForSection() int {
	if strings.HasPrefix(d.Key, "round ") {
		return 1 // the other rounds of a shuffled playlist have the same news
	}
	return 6
}

func (c Comparison) reportNames() []string {
	var lines []string
	for name, old := range c.OldNames {
		lines = append(lines, fmt.Sprintf("%q is now %q, at the same times", old, name))
	}
	slices.Sort(lines)
	return lines
}

func (d Difference) describe() (subject, change string) {
	if d.Section == ChecksumSection {
		return "the year " + d.Key, "the time zone differs, or a day that is not listed"
	}
	subject = d.Section + ", " + d.Key
	day, notDay := time.Parse(dayFormat, d.Key)
	if notDay == nil {
		subject = day.Format("2 January 2006")
		if _, zone, zoned := strings.Cut(d.Section, " in "); zoned {
			subject += " in " + zone
		}
	}
	switch {
	case d.Before == "":
		return subject, "is now listed (" + d.After + ")"
	case d.After == "":
		return subject, "is no longer listed (" + d.Before + ")"
	case notDay != nil:
		return subject, "now " + d.After + "; was " + d.Before
	}
	return subject, describeDay(d.Before, d.After)
}
