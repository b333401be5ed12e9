package doctor

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/testkit/console"
)

func TestADesksPortAndSendersAreExamined(t *testing.T) {
	free := fmt.Sprintf("listen = %q", console.FreeAddress(t))
	for keys, want := range map[string]string{
		free:                             "only programs on this machine",
		free + "\nallow = '192.0.2.20'":  "no sender in allow can reach",
		free + "\nmachine = 'elsewhere'": "run `lumen doctor` there",
		fmt.Sprintf("listen = %q", console.Listen(t).LocalAddr()): "is in use",
	} {
		cfg, err := config.Parse("lumen.toml", "[[desk]]\ntype = 'sacn'\n"+keys)
		if err != nil {
			t.Fatal(err)
		}
		if got := findings(func(d *doctor) { d.examineDesk(&cfg.Desks[0]) }); !strings.Contains(got, want) {
			t.Errorf("%q: %s", keys, got)
		}
	}
}

func TestManyUniversesNeedALargerSocketBuffer(t *testing.T) {
	const usual = 212992
	for _, c := range []struct {
		universes, limit int
		warns            bool
	}{{50, usual, false}, {200, usual, true}, {1024, 4 << 20, false}} {
		got := findings(func(d *doctor) { d.examineBuffer(c.universes, c.limit) })
		if strings.Contains(got, "net.core.rmem_max") != c.warns {
			t.Errorf("%+v: %s", c, got)
		}
	}
}
