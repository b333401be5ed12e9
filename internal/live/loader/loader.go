// Package loader loads what one zone is to play, and deals with shows that fail. It loads their last good copy
// instead, says when the fallback should replace them, and tries them again. It puts nothing on a stage.
package loader

import (
	"log/slog"
	"path/filepath"
	"strings"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/lastgood"
	"github.com/lumen-lights/lumen/script"
)

// Opts are what a loader needs, besides the config.
type Opts struct {
	Log    *slog.Logger
	Clock  engine.Clock
	Copies *lastgood.Store // nil if none are kept
}

// A Request asks for a selection as it would play now.
type Request struct {
	stage.Loader
	Tick engine.Tick // for trying a show out
	// Prepare gives a loaded scene the values that were set by hand.
	Prepare func(*stage.Scene)
}

// A Loader is used from one goroutine at a time.
type Loader struct {
	Opts
	failures map[string]*failure // by what was to be played
	origin   origin
}

// New returns a loader that knows of no failure.
func New(opts Opts) *Loader { return &Loader{Opts: opts, failures: map[string]*failure{}} }

// Load always returns a scene that can be played, and must be closed. The error lists what is missing from it.
func (l *Loader) Load(request Request, selection catalog.Selection) (*stage.Scene, error) {
	broken := l.chooseCopies(&request, selection)
	scene, err := request.Load(selection)
	request.Prepare(scene)
	for _, layer := range scene.Layers {
		layer.Broken = broken[layer.Ref()]
	}
	return scene, err
}

// chooseCopies finds a copy for each show whose files have changed since it last played, and no longer work.
// It returns what is wrong with those files.
func (l *Loader) chooseCopies(request *Request, selection catalog.Selection) (broken map[string]error) {
	broken, request.Instead = map[string]error{}, map[string]catalog.Source{}
	for i, layer := range catalog.LayersOf(request.Config, selection) {
		source, _ := catalog.Find(request.Config, layer.Show) // a file that is gone has changed too
		copies := l.Copies.Earlier(layer.Show, source)
		if len(copies) == 0 || broken[layer.Show] != nil {
			continue
		}
		cause := request.try(selection).Layers[i].Err
		for _, earlier := range copies {
			if cause == nil {
				break
			}
			request.Instead[layer.Show] = earlier
			if request.try(selection).Layers[i].Err == nil {
				broken[layer.Show] = cause
				break
			}
			delete(request.Instead, layer.Show)
		}
	}
	return broken
}

// try draws the present frame with a throwaway scene.
func (r Request) try(selection catalog.Selection) stage.Health {
	r.Print, r.Reloaded = nil, nil
	scene, _ := r.Load(selection) // its health tells
	defer scene.Close()
	r.Prepare(scene)
	scene.Stack.Render(r.Tick)
	health := scene.Health()
	for i, layer := range health.Layers {
		if layer.Err == nil && !layer.Source.IsShow() {
			file := filepath.Base(layer.Source.Path)
			health.Layers[i].Err = &script.Error{File: file, Line: 1, Message: "the show draws nothing"}
		}
	}
	return health
}

// LogLines logs each line of an error, if there is one.
func LogLines(log *slog.Logger, consequence string, err error) {
	if err == nil {
		return
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		log.Error(consequence + ": " + line)
	}
}
