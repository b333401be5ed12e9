package offline

import (
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/install/sound"
)

// openSound plays a WAV file to the shows, if there is one. A render never opens the config's source.
func (r *renderer) openSound(path string) (err error) {
	if path == "" {
		return nil
	}
	r.track, err = sound.OpenTrack(path, r.fps, r.cfg.Audio.Tuning)
	if err != nil {
		return err
	}
	r.inputs.SetSound(r.track)
	// The first frame reports only its own onset, and not those of all the time before it.
	err = r.track.Advance(r.first - 1)
	r.track.Measure(&engine.Audio{})
	return err
}

func (r *renderer) advanceSound(frame int64) error {
	if r.track == nil {
		return nil
	}
	return r.track.Advance(frame)
}

func (r *renderer) close() {
	r.zones.Close()
	if r.track != nil {
		r.track.Close()
	}
}
