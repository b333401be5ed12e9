package player

import (
	"errors"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/lastgood"
	"github.com/lumen-lights/lumen/internal/live/loader"
	"github.com/lumen-lights/lumen/internal/live/looks"
)

func (o Options) completed() Options {
	if o.Clock == nil {
		o.Clock = engine.SystemClock()
	}
	if o.GoShow != nil {
		o.Show = stage.GoShowName
	}
	return o
}

// Open is New for the config at a path. If the file has an edit that a running player would have refused, the
// player starts from the last good copy, and changes to the file once that has been fixed.
func Open(path string, opts Options) (*Player, error) {
	copied, found := lastgood.FindConfig(path)
	if !found || opts.completed().trial() {
		cfg, err := config.Load(path)
		if err != nil {
			return nil, err
		}
		return New(cfg, opts)
	}
	cfg, cause := loadEdited(path, copied.Text)
	if cause == nil && cfg.Text == copied.Text {
		opts.proven = true
		return New(cfg, opts)
	}
	good, copyErr := copied.Parse()
	switch {
	case copyErr != nil && cause != nil:
		return nil, cause
	case copyErr != nil:
		return New(cfg, opts)
	case cause == nil:
		good, _ = looks.Attach(good) // the director reports a fault in their file
		cfg, _ = looks.Attach(cfg)
		cause = vetEdit(good, cfg)
		if cause == nil {
			cause = vetFirstScenes(good, cfg, opts.completed())
		}
		if cause == nil {
			return New(cfg, opts)
		}
	}
	loader.LogLines(opts.Log, "starting from the last good copy of the config", cause)
	opts.proven = true
	p, err := start(good, cause, opts)
	if err != nil {
		return nil, errors.Join(cause, err)
	}
	return p, nil
}
