package daemon

import (
	"errors"
	"log/slog"
	"time"

	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/live/studio"
)

const studioRetry = time.Second

// A studioKeeper keeps the studio running by the newest settings that work. The lights never depend on it: it waits
// for an address whose lease has not come yet, and for a token that is missing.
type studioKeeper struct {
	backend studio.Backend
	log     *slog.Logger
	listen  string // from the command line, in place of the config's address
	canEdit bool

	server  *studio.Server
	serving studioState
	logged  string // the last failure
	edits   chan config.Studio
	done    chan struct{}
}

// A studioState is the settings together with the secrets that they point to.
type studioState struct {
	settings config.Studio
	secrets  config.StudioSecrets
}

// start fails only for an address from the command line, where someone is there to read the error.
func (k *studioKeeper) start(settings config.Studio) error {
	err := k.follow(settings)
	if _, badSecret := errors.AsType[config.SecretError](err); err != nil && k.listen != "" && !badSecret {
		return err
	}
	k.report(err)
	k.edits, k.done = make(chan config.Studio), make(chan struct{})
	go k.keep(settings)
	return nil
}

func (k *studioKeeper) reconfigure(settings config.Studio) { k.edits <- settings }

func (k *studioKeeper) stop() {
	close(k.edits)
	<-k.done
}

func (k *studioKeeper) keep(settings config.Studio) {
	defer close(k.done)
	defer k.closeServer()
	for {
		var retry <-chan time.Time
		if k.logged != "" {
			retry = time.After(studioRetry)
		}
		select {
		case edited, open := <-k.edits:
			if !open {
				return
			}
			settings = edited
		case <-retry:
		}
		k.report(k.follow(settings))
	}
}

// follow leaves the studio as it is if the settings are the same, or have no usable token.
func (k *studioKeeper) follow(settings config.Studio) (err error) {
	if k.listen != "" {
		settings, err = settings.At(k.listen)
	}
	if err != nil || settings.Off() {
		k.closeServer()
		return err
	}
	settings.Editor.On = settings.Editor.On && k.canEdit
	wanted := studioState{settings: settings}
	wanted.secrets, err = settings.Secrets()
	if err != nil || k.server != nil && same.Value(wanted, k.serving) {
		return err
	}
	k.closeServer()
	k.server, err = studio.Listen(settings, k.backend, k.log)
	if err == nil {
		k.serving = wanted
		k.log.Info("the studio is at " + k.server.URL())
	}
	return err
}

func (k *studioKeeper) closeServer() {
	if k.server != nil {
		_ = k.server.Close() // only clients that were cut off
		k.server = nil
	}
}

// report logs a lasting failure once.
func (k *studioKeeper) report(err error) {
	switch {
	case err == nil:
		k.logged = ""
		return
	case err.Error() == k.logged:
	case k.server != nil:
		k.log.Error("the studio keeps its old settings; retrying", "cause", err)
	default:
		k.log.Error("the studio is off; retrying", "cause", err)
	}
	k.logged = err.Error()
}
