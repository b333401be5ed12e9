package config

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// parsePatch reads a config of eight pixels and two fixtures, whose keys are separated by semicolons.
func parsePatch(t *testing.T, keys, sheet string) (*Config, error) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "p.csv"), []byte(sheet), 0o600); err != nil {
		t.Fatal(err)
	}
	const start = `layout.strip = 8; layout.groups.east = "7-8"; ` +
		`[[fixture]]; name = "par"; channels = ["dimmer", "r", "g", "b"]; channel_ma = 700; ` +
		`[[fixture]]; name = "bar"; channels = ["w", "w"]; channel_ma = 100; `
	return Parse(filepath.Join(dir, DefaultName), strings.ReplaceAll(start+keys, "; ", "\n"))
}

const fromSheet = `[[output]]; type = "artnet"; patch = "p.csv"; `

func TestPatchSheetsAsPeopleWriteThem(t *testing.T) {
	for _, sheet := range []string{
		"pixel,fixture,universe,address\n1,par,1,1\n2,par,1,5\n3-4,bar,18,9\neast,par,1,509\n",
		"\ufeffPont Neuf;;\r\n\r\nChannel;Type;DMX Address;Pixel or group;Note\r\n" +
			"101;PAR;1/1;1..2;left\r\nEast bank\r\n103;Bar;0:1:2/009;3–4\r\n104;par;1/509;east\r\n",
		"Pixel\tGroup\tUniverse\tStart\tFixture\n1,2\t\t1,0\t1\tpar\n3,4\t\t18\t9\tbar\n\teast\t1\t509\tpar\n",
	} {
		cfg, err := parsePatch(t, fromSheet+`[[supply]]; max_ma = 900; outputs = ["main"]`,
			sheet)
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(cfg.Color.Nominal.Supplies[0].Outputs)
		for _, out := range cfg.Outputs {
			got += fmt.Sprintf(" %d %d", out.Indexes, out.DMX().Patch.Starts)
		}
		if want := "[main.par main.bar] [0 1 6 7] [{1 1} {1 5} {1 509} {2 1}] [2 3] [{18 9}]"; got != want {
			t.Errorf("%q gives %s, want %s", sheet, got, want)
		}
	}
}

func TestPatchMistakesAreExplained(t *testing.T) {
	const header, sacn = "pixel,fixture,universe,address\n", `[[output]]; type = "sacn"; `
	const third = `[[fixture]]; name = "x"; channels = `
	for _, c := range []struct{ keys, sheet, want string }{
		{third + `["r", "dimer"]`, "", `channel 2: "dimer" is not a channel that lumen drives; did you mean "dimmer"?`},
		{third + `["r", 256]`, "", "a number from 0 to 255"},
		{third + `["dimmer"]`, "", `name its dimmer "w"`},
		{third + `["r", "g", "r"]`, "", `"g2" is missing`},
		{third + `["r", "g_fine"]`, "", `"g_fine" but no "g"`},
		{third + `["r", "g", "b", "w", "c", "a", "l", "t"]`, "", "may have 7 colours"},
		{third + `["r", "g"]; pixels = 300`, "", "600 channels do not fit"},
		{third + `["r"]; balance = 2`, "", "balance must be"},
		{`[[fixture]]; name = "Par"; channels = ["r"]`, "", "already a fixture"},
		{`[[fixture]]; name = "a b"; channels = ["r"]; ` + sacn + `fixture = "a b"`, "", "name must be"},
		{`[[fixture]]; name = "a b"; channels = ["r"]; ` + fromSheet, header + "1,a b,1,1", "name must be"},
		{`[[fixture]]; channels = ["r"]; ` + sacn + `fixture = "wash"`, "", "needs name"},
		{sacn + `name = "a b"; channel_ma = 9; [[supply]]; max_ma = 900; outputs = ["a b"]`, "", "name must be"},
		{`[[zone]]; name = "a b"; pixels = "1"; [[schedule]]; play = "off"; zone = "a b"`, "", "name must be"},
		{sacn + `fixture = "pra"`, "", `did you mean "par"?`},
		{sacn + `fixture = "par"; stride = 3`, "", "each would overlap the next"},
		{sacn + `fixture = "par"; start_channel = 510`, "", "does not fit into 512"},
		{sacn + `fixture = "par"; order = "grb"`, "", "remove order"},
		{sacn + `fixture = "bar"; pixels = "1-3"`, "", "not a whole number of them"},
		{sacn + `pixels = "1"; ` + sacn + `fixture = "par"; start_channel = 9; refresh = 120`, "", "another refresh"},
		{sacn + `pixels = "1"; ` + sacn + `fixture = "par"; start_channel = 9; sync = true`, "", "another sync"},
		{sacn + `orders = { "1" = "rgw" }`, "", "the same letters"},
		{sacn + `pixels = "1"; orders = { "2" = "grb" }`, "", "pixel 2 is not on this output"},
		{`[[output]]; type = "ddp"; fixture = "par"`, "", "fixtures need DMX universes"},
		{`[[output]]; stop_when_dark = true`, "", "no program of their own"},
		{`[[output]]; type = "enttec"`, "", "needs device"},
		{`[[output]]; type = "enttec"; device = "x"; stride = 100`, "", "need 2 universes"},
		{`[[output]]; type = "artnet"; listen = "eth0"`, "", "not an IPv4 address"},
		{fromSheet, "1,par,1,1", "no header was found"},
		{fromSheet, header, "no rows"},
		{fromSheet, "lumen patch sheet 2\n" + header, "use a newer lumen"},
		{fromSheet, header + "1,par,1,1\n1,par,1,9", "p.csv:3: row 3: pixel 1 is a duplicate"},
		{fromSheet, header + "1,par,1,513", "from 1 to 512, not 513"},
		{fromSheet, header + "1,par,,1", "the universe is missing"},
		{fromSheet, header + "1,par,40000,1", "p.csv:2: the universes of artnet go from 0 to 32767"},
		{fromSheet, header + "9,par,1,1", "there is no pixel 9"},
		{fromSheet, header + "eats,par,1,1", `did you mean "east"?`},
		{fromSheet, header + "1,bar,1,1", "list them all, as in 1..2"},
		{fromSheet, header + "1,spot,1,1", `p.csv:2: there is no fixture "spot"`},
	} {
		_, err := parsePatch(t, c.keys, c.sheet)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Count(err.Error(), DefaultName) != 1 {
			t.Errorf("%s %q: got %v; want only %q", c.keys, c.sheet, err, c.want)
		}
	}
}
