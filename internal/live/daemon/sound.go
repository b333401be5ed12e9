package daemon

import (
	"log/slog"

	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/inputs"
	"github.com/lumen-lights/lumen/internal/live/capture"
)

// A soundKeeper keeps the sampler supplied from the source of sound that the config names.
type soundKeeper struct {
	sampler *inputs.Sampler
	log     *slog.Logger
	cfg     config.Audio
	capture *capture.Capture // nil while sound is off
}

func (k *soundKeeper) reconfigure(cfg config.Audio) {
	k.cfg.Tuning = cfg.Tuning
	if k.capture != nil && same.Value(k.cfg, cfg) {
		k.capture.Retune(cfg.Tuning)
		return
	}
	k.stop()
	k.cfg = cfg
	if cfg.Source != "" {
		k.capture = capture.Start(cfg, k.log)
		k.sampler.SetSound(k.capture)
	}
}

func (k *soundKeeper) stop() {
	if k.capture != nil {
		k.sampler.SetSound(nil)
		k.capture.Close()
		k.capture = nil
	}
}
