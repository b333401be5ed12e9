package daemon

import (
	"log/slog"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/inputs"
)

func TestTheSourceOfSoundRestartsOnlyWhenItChanges(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "lumen.toml")
		k := &soundKeeper{sampler: inputs.NewSampler(&config.Config{}), log: slog.New(slog.DiscardHandler)}
		defer k.stop()
		const section = "[audio]\nsource = 'file'\n"
		for _, edit := range []struct {
			text, problem string
			restarts      bool
		}{
			{"", "", false},
			{section + "file = 'a.wav'", "no sound from file a.wav: cannot use", true},
			{"fps = 30\n" + section + "file = './a.wav'\nsilence = -40", "a.wav", false},
			{section + "file = 'b.wav'", "b.wav", true},
			{"", "", true},
		} {
			cfg, err := config.Parse(path, edit.text)
			if err != nil {
				t.Fatal(err)
			}
			before := k.capture
			k.reconfigure(cfg.Audio)
			synctest.Wait()
			problems := strings.Join(control.Status{AudioSource: k.sampler.SoundHealth()}.Problems(), "\n")
			asExpected := strings.Contains(problems, edit.problem) && (problems == "") == (edit.problem == "")
			if (k.capture != before) != edit.restarts || !asExpected {
				t.Errorf("%q: restarted: %v, with the problems %q", edit.text, k.capture != before, problems)
			}
		}
	})
}
