package repertoire

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/timetable"
)

// callsOfDesks lists the shows that control desks can choose, and their actions.
func callsOfDesks(cfg *config.Config) (calls []Call) {
	for _, desk := range cfg.Desks {
		for _, ch := range desk.Channels {
			for i, action := range ch.Actions() {
				cause := fmt.Sprintf("desk %s %s goes up", desk.Name, ch.DescribeAddress())
				if ch.Function == config.ChooseShow {
					cause = fmt.Sprintf("desk %s %s is at %s", desk.Name, ch.DescribeAddress(), config.DescribeBand(i))
				}
				calls = append(calls, Call{cause, action})
			}
		}
	}
	return calls
}

// writeDesks adds what else a desk can do to the light, which no golden plays.
func (r *Repertoire) writeDesks(t *timetable.Timetable) {
	literal := func(text string) string { return strings.ReplaceAll(timetable.Literal(text), `\x20`, " ") }
	for place, desk := range r.cfg.Desks {
		section := "desk " + timetable.Name(desk.Name)
		t.Add(section, "place among the desks", fmt.Sprint(place+1), "")
		t.Add(section, "receives", literal(desk.DescribeInput()), "")
		t.Add(section, desk.Mode, literal(desk.DescribeMode()), "")
		if desk.Mode == config.DeskPixels {
			data, _ := binary.Append(nil, binary.LittleEndian, desk.Indexes) // fails only for other types
			t.Add(section, "checksum of its pixels", fmt.Sprintf("%08x", crc32.ChecksumIEEE(data)), "")
		}
		for _, ch := range desk.Channels {
			if ch.Actions() == nil {
				t.Add(section, ch.DescribeAddress(), literal(ch.Describe()), "")
			}
		}
	}
}
