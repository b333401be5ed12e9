package board

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const (
	pi2    = "raspberrypi,2-model-b\x00brcm,bcm2836\x00"
	pi3    = "raspberrypi,3-model-b-plus\x00brcm,bcm2837\x00"
	zero   = "raspberrypi,model-zero\x00brcm,bcm2835\x00"
	pi4    = "raspberrypi,4-model-b\x00brcm,bcm2711\x00"
	pi5    = "raspberrypi,5-model-b\x00brcm,bcm2712\x00"
	beagle = "ti,am335x-bone-black\x00ti,am33xx\x00"
)

func boardWith(compatible, config string) Board {
	return Read(fstest.MapFS{
		"proc/device-tree/compatible": {Data: []byte(compatible)},
		"boot/firmware/config.txt":    {Data: []byte(config)},
		"boot/firmware/extra.txt":     {Data: []byte("core_freq_min=500\ninclude extra.txt\n")},
		"boot/config.txt":             {Data: []byte("core_freq_min=900\n")},
	}, nil)
}

// The rates are those of the Raspberry Pi documentation's table of clocks.
func TestHowFarTheCoreClockSlows(t *testing.T) {
	const stock = "dtparam=spi=on\narm_boost=1\n[cm4]\notg_mode=1\n[all]\n"
	for _, c := range []struct {
		compatible, config string
		want               float64
	}{
		{pi4, stock, 0.4},
		{pi3, stock, 0.625},
		{zero, stock, 0.625},
		{pi2, stock, 1},
		{pi5, stock, 1},
		{beagle, "", 1},
		{pi4, "core_freq=500", 0.4},
		{pi4, "core_freq=500\r\ncore_freq_min=500 # for the strip\r\n", 1},
		{pi4, "#core_freq_min=500", 0.4},
		{pi4, "core_freq_min=500\nhdmi_enable_4kp60=1", 500.0 / 550},
		{pi4, "core_freq_min=500\ngpu_freq=750", 500.0 / 750},
		{pi4, "force_turbo=1", 1},
		{pi4, "include extra.txt", 1},
		{pi4, "[cm4]\ncore_freq_min=500", 0.4},
		{pi4, "[pi5]\narm_freq=2000\n[pi4]\ncore_freq_min=500", 1},
		{pi4, "[none]\n[pi4]\ncore_freq_min=500", 0.4},
		{pi3, "core_freq=250", 1},
		{pi3, "[pi4]\ncore_freq=250", 0.625},
		{pi3, "enable_uart=1", 1},
		{pi3, "enable_uart=1\ndtoverlay=disable-bt", 0.625},
		{zero, "enable_uart=1", 0.625},
		{pi2, "core_freq=500", 0.5},
	} {
		clock := boardWith(c.compatible, c.config).CoreClock
		if got := clock.SlowestShare(); got != c.want {
			t.Errorf("%q with %q: got %v, want %v", c.compatible, c.config, got, c.want)
		}
		if !clock.Slows() {
			continue
		}
		added := strings.ReplaceAll(strings.Split(clock.Fix(), "'")[1], `\n`, "\n")
		if boardWith(c.compatible, c.config+added).CoreClock.Slows() {
			t.Errorf("%q with %q still slows after %s", c.compatible, c.config, clock.Fix())
		}
	}
}

func TestAContainerKnowsThePiByItsGPIOChip(t *testing.T) {
	files := fstest.MapFS{"dev/spidev0.1": {}, "sys/module/spidev/parameters/bufsiz": {Data: []byte("65536\n")}}
	b := Read(files, func() []string { return []string{"raspberrypi-exp-gpio", "pinctrl-bcm2711"} })
	if b.Chip != Pi4 || b.Bufsiz != 65536 || !slices.Equal(b.Ports, []string{"SPI0.1"}) || !b.HasPort("SPI0") {
		t.Errorf("got %+v", b)
	}
	if b.CoreClock.File != "" || !b.CoreClock.Slows() {
		t.Errorf("without config.txt the clock is %+v", b.CoreClock)
	}
}
