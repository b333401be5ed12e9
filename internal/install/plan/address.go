package plan

import (
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

// Addressed returns the zones that an action is for. With no zone named, a choice of show is for the main zone, as
// an entry of the schedule is, and anything else for all.
func Addressed(install *config.Config, action control.Action) ([]*config.Config, error) {
	zones := install.PlayedZones()
	if strings.EqualFold(action.Zone, control.AllZones) {
		return zones, nil
	}
	if action.Zone != "" {
		zone, err := install.FindZone(action.Zone)
		if err != nil {
			return nil, err
		}
		return []*config.Config{zone}, nil
	}
	choices := []control.Verb{
		control.Show, control.Override, control.Release, control.Resume, control.Next, control.Previous,
	}
	hasMain := zones[0].Zone.Name == control.MainZone
	if action.Layer > 0 || hasMain && slices.Contains(choices, action.Verb) {
		return zones[:1], nil
	}
	return zones, nil
}
