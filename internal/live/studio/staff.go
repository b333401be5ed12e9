package studio

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// A staffPanel is all that the staff is told. It is built up from the config's controls, and not cut down from the
// status, so that a new field of the status cannot leak.
type staffPanel struct {
	Title    string         `json:"title"`
	SignedIn bool           `json:"signed_in"`
	Controls []staffControl `json:"controls"`
}

type staffControl struct {
	Label  string `json:"label"`
	Button bool   `json:"button"`
	Active bool   `json:"active"` // what the button chooses is playing
	// Value is nil for a button, and for a parameter that nothing playing has.
	Value *engine.Param `json:"value,omitempty"`
}

var errNoStaff = errors.New("there is no page for staff; add [staff] to the config")

func (s *Server) getStaffPage(w http.ResponseWriter, r *http.Request) {
	switch {
	case s.gate.roleOf(r) == anyone:
		askForToken(w)
	case len(s.staff.Controls) == 0:
		writeError(w, http.StatusNotFound, errNoStaff)
	default:
		writePage(w, http.StatusOK, "staff.html")
	}
}

func (s *Server) getStaff(w http.ResponseWriter, _ *http.Request) {
	if len(s.staff.Controls) == 0 {
		writeError(w, http.StatusNotFound, errNoStaff)
		return
	}
	status := s.backend.Status()
	panel := staffPanel{Title: s.staff.Title, SignedIn: s.gate.pass != ""}
	for _, one := range s.staff.Controls {
		shown := staffControl{Label: one.Label, Button: len(one.Do) > 0, Active: isPlaying(one.Do, status)}
		if value, found := valueOf(one.Set, status); found {
			value.Name, value.Label = "", one.Label
			shown.Value = &value
		}
		panel.Controls = append(panel.Controls, shown)
	}
	writeJSON(w, http.StatusOK, panel)
}

// postStaff takes only the label of a control and a value. The action itself comes from the config.
func (s *Server) postStaff(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Control string `json:"control"`
		Value   string `json:"value"`
	}
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&request); err != nil {
		s.backend.Drop(dropSource)
		writeError(w, http.StatusBadRequest, errors.New(`write it like {"control": "Message", "value": "Welcome"}`))
		return
	}
	i := slices.IndexFunc(s.staff.Controls, func(c config.StaffControl) bool { return c.Label == request.Control })
	if i < 0 {
		writeError(w, http.StatusNotFound, fmt.Errorf("there is no control %.80q", request.Control))
		return
	}
	chosen := s.staff.Controls[i]
	actions := chosen.Do
	if len(actions) == 0 {
		chosen.Set.Value = request.Value
		actions = []control.Action{chosen.Set}
	}
	for _, action := range actions {
		if err := s.backend.Do(action); err != nil {
			// The cause can name other shows, parameters and files.
			s.log.Warn(chosen.Where+": the staff's control could not "+string(action.Verb), "cause", err)
			err = fmt.Errorf("%s could not be set; lumen's log says why", chosen.Label)
			writeError(w, http.StatusUnprocessableEntity, err)
			return
		}
	}
	s.getStaff(w, r)
}

// zonesFor returns the zone that an action names, or else all of them.
func zonesFor(action control.Action, status control.Status) []control.Zone {
	return slices.DeleteFunc(slices.Clone(status.Zones), func(zone control.Zone) bool {
		return action.Zone != "" && !strings.EqualFold(action.Zone, control.AllZones) &&
			!strings.EqualFold(action.Zone, zone.Name)
	})
}

// isPlaying tells whether some of the actions choose what plays, and it all does.
func isPlaying(actions []control.Action, status control.Status) (playing bool) {
	for _, action := range actions {
		if action.Verb == control.Show || action.Verb == control.Override {
			zones := zonesFor(action, status)
			if len(zones) == 0 || zones[0].Playing != action.Name {
				return false
			}
			playing = true
		}
	}
	return playing
}

// valueOf describes what an action sets, as if that were a parameter.
func valueOf(action control.Action, status control.Status) (engine.Param, bool) {
	zones := zonesFor(action, status)
	level := control.Zone{Brightness: status.Brightness, Blackout: status.Blackout, Lit: status.Lit}
	if action.Zone != "" && len(status.Zones) > 1 && len(zones) > 0 {
		level = zones[0]
	}
	switch action.Verb {
	case control.Brightness:
		return numberParam(level.Brightness, 0, 1), true
	case control.Blackout:
		return engine.Param{Kind: engine.Toggle, Value: strconv.FormatBool(level.Blackout)}, true
	case control.Power:
		return engine.Param{Kind: engine.Toggle, Value: strconv.FormatBool(level.Lit)}, true
	case control.Input:
		for _, input := range status.Inputs {
			if input.Name == action.Name {
				return numberParam(input.Value, input.Min, input.Max), true
			}
		}
	case control.Param, control.Opacity:
		return valueInLayers(action, zones)
	}
	return engine.Param{}, false
}

func valueInLayers(action control.Action, zones []control.Zone) (engine.Param, bool) {
	for _, zone := range zones {
		for i, layer := range zone.Layers {
			if action.Verb == control.Opacity && (action.Name == layer.Show || action.Name == strconv.Itoa(i+1)) {
				return numberParam(layer.Opacity, 0, 1), true
			}
			for _, param := range layer.Params {
				if action.Verb == control.Param && param.Name == action.Name {
					return param, true
				}
			}
		}
	}
	return engine.Param{}, false
}

func numberParam(value, lowest, highest float64) engine.Param {
	return engine.Param{Kind: engine.Number, Value: fmt.Sprint(value), Min: lowest, Max: highest}
}
