package doctor

import (
	"io/fs"
	"strings"
	"testing"
	"text/tabwriter"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
)

// The tests of the command, on a stand-in for a Pi, cover the rest. They cannot set the clock or lack a right.

func findings(examine func(*doctor)) string {
	var report strings.Builder
	d := &doctor{Writer: tabwriter.NewWriter(&report, 0, 0, 1, ' ', 0), counts: map[device.Severity]int{}}
	examine(d)
	_ = d.Flush()
	return report.String()
}

func TestAnUnsynchronisedClockMattersOnlyWhereItIsUsed(t *testing.T) {
	for text, want := range map[string]string{
		"":            "nothing in this config needs it",
		"sync = true": "drift apart",
		"[[schedule]]\nplay = 'wash'\nfrom = '18:00'\nuntil = '22:00'": "wrong time",
	} {
		cfg, err := config.Parse("lumen.toml", text)
		if err != nil {
			t.Fatal(err)
		}
		got := findings(func(d *doctor) { d.examineTime(cfg, false, true) })
		if !strings.Contains(got, want) || strings.Contains(got, "timedatectl") != (text != "") {
			t.Errorf("%q: %s", text, got)
		}
		if got := findings(func(d *doctor) { d.examineTime(cfg, true, true) }); strings.Contains(got, "warning") {
			t.Errorf("%q with a synchronised clock: %s", text, got)
		}
	}
}

func TestAUserOutsideTheGPIOGroupIsToldToJoinIt(t *testing.T) {
	got := findings(func(d *doctor) {
		d.linesErr = fs.ErrPermission
		d.examinePins([]string{"GPIO25"})
	})
	if !strings.Contains(got, "error") || !strings.Contains(got, "sudo usermod -aG gpio $USER") {
		t.Error(got)
	}
}
