package outputs

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/hardware/device"
)

// PinConflicts describes each pin that an output or a button takes from an SPI port that is in use.
//
// These do not stop a config from running: a port may not need the pin, and on a board that is no Raspberry Pi
// it is another pin.
func PinConflicts(cfg *config.Config) (conflicts []string) {
	for _, owner := range cfg.Outputs {
		port, _ := device.WiresOf(owner.Device)
		port, _, _ = strings.Cut(port, ".")
		check := func(where, who string, pins ...string) {
			for _, pin := range pins {
				if board.HeaderPorts()[port].Has(pin) {
					conflicts = append(conflicts, fmt.Sprintf("%s: %s is on %s, which belongs to %s of output %q; "+
						"move it to a free pin", where, who, pin, port, owner.Name))
				}
			}
		}
		for _, out := range cfg.Outputs {
			if out.Machine == owner.Machine || out.Machine == "" || owner.Machine == "" {
				_, pins := device.WiresOf(out.Device)
				check(out.Where, fmt.Sprintf("a wire of output %q", out.Name), pins...)
			}
		}
		for _, button := range cfg.Remotes.Buttons {
			check(button.Where, "a button", button.Pin)
		}
	}
	return conflicts
}

// warnOfHost logs the settings of this machine that make the light worse. A setting that would make it wrong keeps
// the output from opening, and is logged as that output's error.
func warnOfHost(cfg *config.Config, log *slog.Logger) {
	for _, conflict := range PinConflicts(cfg) {
		log.Warn(conflict)
	}
	for _, out := range cfg.Outputs {
		if out.Elsewhere {
			continue
		}
		for _, finding := range device.CheckHost(out.Device) {
			if finding.Severity == device.Warning {
				log.Warn(finding.String(), "output", out.Name)
			}
		}
	}
}

// Blank sends black to the chips on this machine's buses, which a process that was killed may have left lit.
func Blank(cfg *config.Config) error {
	var errs []error
	for _, out := range cfg.Outputs {
		if !isWiredHere(&out) {
			continue
		}
		encoder := out.Device.NewEncoder()
		black := encoder.Chip().NewFrame()
		clear(black.Dots) // a chip takes these before the levels, and full ones would show as a flash
		sink, err := out.Device.Open()
		if err == nil {
			err = errors.Join(sink.Write(encoder.Encode(&black)), sink.Close())
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("output %q may still be lit: %w", out.Name, err))
		}
	}
	return errors.Join(errs...)
}

func isWiredHere(out *config.Output) bool { return !out.Elsewhere && out.OnBus() && out.Device.Real() }
