package config

import (
	"slices"
	"strings"
	"testing"
)

const deskInstall = `layout.strip = 400
zone = [{ name = "lobby", pixels = "5-2" }]
input = [{ name = "wind" }]
output = [
  { name = "roof", type = "artnet", pixels = "1-200", listen = "0.0.0.0", address = "10.0.0.9" },
  { name = "door", type = "artnet", pixels = "201-300", universe = 9 },
  { name = "strip", pixels = "301-400" },
]
[[desk]]
`

func parseDesk(keys string) (*Config, error) {
	return Parse("lumen.toml", deskInstall+strings.ReplaceAll(keys, "; ", "\n"))
}

func TestADesksPixelsFillUniversesAsAnOutputsDo(t *testing.T) {
	for keys, want := range map[string][]ChannelSpan{
		"":                                       {{0, 510}, {0, 510}, {0, 180}},
		"packed = true":                          {{0, 512}, {0, 512}, {0, 176}},
		"start_channel = 4; universe_size = 450": {{3, 450}, {0, 450}, {0, 303}},
		"bits = 16; pixels = '1-86'":             {{0, 510}, {0, 6}},
		"zone = 'LOBBY'":                         {{0, 12}},
		"zone = 'main'":                          {{0, 510}, {0, 510}, {0, 168}},
	} {
		c, err := parseDesk("type = 'sacn'; " + keys)
		if err != nil {
			t.Fatal(err)
		}
		spans, in := c.Desks[0].Spans, c.Desks[0].Input
		if !slices.Equal(spans, want) || in.Count != len(want) || in.Listen.String() != "127.0.0.1:5568" {
			t.Errorf("%s: got %v at %v", keys, spans, in.Listen)
		}
	}
}

func TestDeskMistakesAreExplained(t *testing.T) {
	const sacn, steering = "type = 'sacn'; ", "type = 'sacn'; mode = 'control'; [[desk.channel]]; "
	for _, c := range [][2]string{
		{"universe = 1", `type = "sacn"`},
		{"type = 'e131'", `lumen.toml:10: unknown type "e131"`},
		{sacn + "mode = 'pixel'; zone = 'lobby'", `did you mean "pixels"`},
		{sacn + "universe = 63998", "would end at 64000"},
		{sacn + "universe_size = 3; [[desk]]; " + sacn + "universe_size = 3; [[desk]]; " + sacn + "universe_size = 3",
			"limit is 1024"},
		{sacn + "pixels = ''", "pixels"},
		{sacn + "start_channel = 511", "no pixel fits"},
		{sacn + "zone = 'loby'", `did you mean "lobby"`},
		{sacn + "zone = 'lobby'; pixels = '1'", "remove pixels"},
		{sacn + "listen = 'booth.local'", "an IPv4 address of this machine"},
		{sacn + "listen = '239.255.0.1'", "set multicast = true"},
		{sacn + "multicast = true; listen = '10.0.0.1'", "name the interface"},
		{sacn + "interface = 'eth0'", "multicast = true"},
		{sacn + "allow = ['booth']", "allow takes addresses"},
		{sacn + "listen = 6454", `output "roof" has port 6454 for artnet`},
		{sacn + "name = 'a'; [[desk]]; " + sacn + "name = 'a'", "already a desk"},
		{sacn + "[[desk]]; " + sacn + "multicast = true", "give both the same listen"},
		{"type = 'artnet'", `output "roof" listens on 0.0.0.0:6454`},
		{"type = 'artnet'; multicast = true", "Art-Net has no multicast"},
		{sacn + "mode = 'release'; outputs = 'strip'", `use mode = "pixels"`},
		{sacn + "mode = 'release'; outputs = 'rof'", `did you mean "roof"`},
		{sacn + "outputs = 'roof'", `mode = "release"`},
		{steering + "set = 'speed'", `"param NAME"`},
		{steering + "set = 'input wnid'", `did you mean "wind"`},
		{steering + "set = 'brightness'; do = 'next'", "one of set, shows and do"},
		{steering + "set = 'color tint'; address = 511", "would end at channel 513"},
		{steering + "set = 'brightness'; bits = 16; [[desk.channel]]; address = 2; do = 'next'", "channel 2 is in use"},
		{steering + "shows = []", "1 to 24 names"},
		{steering + "do = 'zone attic next'", `unknown zone "attic"`},
	} {
		if _, err := parseDesk(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s\ngave %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestAnArtNetDeskThatWouldHearLumenIsWarnedOf(t *testing.T) {
	for universe, warnings := range map[string]int{"1": 0, "8": 1} {
		c, err := parseDesk("type = 'artnet'; listen = '0.0.0.0'; universe = " + universe)
		if err != nil || len(c.Warnings) != warnings {
			t.Errorf("from universe %s: %v, %+v", universe, err, c)
		}
	}
}
