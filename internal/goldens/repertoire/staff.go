package repertoire

import (
	"fmt"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
)

// callsOfStaff lists the actions of each button on the page for staff.
func callsOfStaff(cfg *config.Config) (calls []Call) {
	for _, button := range cfg.Studio.Staff.Controls {
		for i, action := range button.Do {
			cause := fmt.Sprintf("the staff's button %s is pressed, step %d", timetable.Literal(button.Label), i+1)
			calls = append(calls, Call{cause, action})
		}
	}
	return calls
}
