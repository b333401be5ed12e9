package config

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const (
	maxStaffControls = 64
	maxLabelLength   = 60
)

// Staff holds [staff]: a page with a few controls, and a token that reaches nothing else.
type Staff struct {
	Title    string
	Token    Secret
	Controls []StaffControl // none if there is no such page
}

// A StaffControl is a button, which has Do, or else a value to Set.
type StaffControl struct {
	Label string
	Do    []control.Action
	Set   control.Action // but for its value
	Where string
}

func (c *Config) readStaff(root *tomlfile.Table, zones []*zoneSection) {
	if !root.Has("staff") {
		return
	}
	t := root.Table("staff")
	staff := Staff{Title: t.String("title", "Lights"), Token: readSecret(t, "token", "LUMEN_STAFF_TOKEN")}
	for _, section := range t.Tables("control") {
		one := c.readStaffControl(section, zones)
		if slices.ContainsFunc(staff.Controls, func(other StaffControl) bool { return other.Label == one.Label }) {
			section.Errorf("label", "another control has the label %q; choose another", one.Label)
		}
		staff.Controls = append(staff.Controls, one)
	}
	if n := len(staff.Controls); n == 0 || n > maxStaffControls {
		t.Errorf("control", "the page for staff has 1 to %d controls, not %d; each is a [[staff.control]]",
			maxStaffControls, n)
	}
	c.Studio.Staff = staff
}

func (c *Config) readStaffControl(t *tomlfile.Table, zones []*zoneSection) StaffControl {
	one := StaffControl{Label: strings.TrimSpace(t.String("label", "")), Where: t.Where("label")}
	if t.Require("label", `"Message"`) && (one.Label == "" || utf8.RuneCountInString(one.Label) > maxLabelLength) {
		t.Errorf("label", "a label has 1 to %d characters", maxLabelLength)
	}
	if t.Has("do") == t.Has("set") {
		t.Errorf("do", `a control has either do, such as "show aurora", or set, such as "param message"`)
	}
	one.Do = c.readRuleActions(t, zones)
	if !t.Has("set") {
		return one
	}
	var err error
	one.Set, err = control.Parse(append(control.Words(t.String("set", "")), "0")...)
	settable := []control.Verb{
		control.Param, control.Opacity, control.Input, control.Brightness, control.Blackout, control.Power,
	}
	if err != nil || !slices.Contains(settable, one.Set.Verb) {
		t.Expected("set", `"param NAME", "opacity LAYER", "input NAME", "brightness", "blackout" or "power", `+
			`perhaps after "zone NAME"`)
	}
	c.checkNamesIn(t, "set", one.Set, zones)
	return one
}
