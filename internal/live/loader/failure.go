package loader

import (
	"time"

	"github.com/lumen-lights/lumen/internal/base/backoff"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
)

const (
	// giveWayAfter leaves a show time to fall back to its own last good version.
	giveWayAfter = time.Second
	firstRetry   = 10 * time.Second
	// LastRetry is the longest wait between two tries of a failing show.
	LastRetry = 10 * time.Minute
)

// A failure is the record of a show or scene that has failed. Times are the clock's elapsed time.
type failure struct {
	failing  bool
	since    time.Duration
	replaced bool // by the fallback
	waits    backoff.Waits
	retryAt  time.Duration
	revision string // of its files when it was last tried
}

// HasFailed tells whether a show or scene has failed lately.
func (l *Loader) HasFailed(play string) bool { return l.failures[play] != nil }

// Forget clears the record of a show or scene that has been loaded whole.
func (l *Loader) Forget(play string) { delete(l.failures, play) }

// Failed lists what should give way to the fallback.
func (l *Loader) Failed() (failed []string) {
	for play, t := range l.failures {
		if t.replaced {
			failed = append(failed, play)
		}
	}
	return failed
}

// RetrySoon makes every retry due now. It is for an edit of the config, which may have removed a failure's cause.
func (l *Loader) RetrySoon() {
	for _, t := range l.failures {
		t.retryAt = min(t.retryAt, l.Clock.Elapsed())
	}
}

// Watch takes note of how the scene on stage is doing.
func (l *Loader) Watch(request Request, health stage.Health) {
	now, selection, failing := l.Clock.Elapsed(), health.Scene.Selection, health.Failing()
	t := l.failures[selection.Play]
	if len(failing) > 0 && t == nil {
		t = &failure{waits: backoff.Waits{First: firstRetry, Longest: LastRetry}}
		l.failures[selection.Play] = t
	}
	switch {
	case t == nil:
	case len(failing) == 0 && !t.replaced:
		t.failing = false
		if now > t.retryAt+LastRetry {
			l.Forget(selection.Play)
		}
	case !t.failing:
		t.failing, t.since = true, now
		t.postpone(now, l.revision(request, selection))
		for _, layer := range failing {
			if layer.LoadErr == nil && !layer.Reloads() {
				LogLines(l.Log, "stopped, and holding its picture", layer.Err)
			}
		}
	}
	if t != nil && t.givesWay(request.Config, health, now) {
		t.replaced = true
		l.Log.Warn(catalog.Title(selection.Play)+" keeps failing, and gives way to the fallback",
			"cause", failing[0].Err)
	}
	l.keepCopies(health)
}

func (t *failure) givesWay(cfg *config.Config, health stage.Health, now time.Duration) bool {
	scene := health.Scene
	hasFallback := cfg.Fallback.Play != "" && cfg.Fallback.Play != scene.Selection.Play
	allFail := len(health.Failing()) == len(scene.Layers)
	waited := scene.Unloaded() == len(scene.Layers) || now-t.since >= giveWayAfter
	return t.failing && !t.replaced && (hasFallback || scene.IsUnknown()) && allFail && waited
}

func (t *failure) postpone(now time.Duration, revision string) {
	t.retryAt, t.revision = now+t.waits.Next(), revision
}

// WorksAgain tells whether a failing selection should be loaded again, because a fresh copy can draw the present frame.
// It tries when the selection's files change, and otherwise at growing intervals.
func (l *Loader) WorksAgain(request Request, selection catalog.Selection, onStage *stage.Scene) bool {
	t, now := l.failures[selection.Play], l.Clock.Elapsed()
	if t == nil || !t.failing {
		return false
	}
	latest := l.revision(request, selection)
	// A show that is loaded follows its own file, and keeps its state that way.
	saved := latest != t.revision && (t.replaced || onStage.Unloaded() > 0)
	if now < t.retryAt && !saved {
		return false
	}
	if saved {
		t.waits.Reset()
	}
	t.postpone(now, latest)
	l.chooseCopies(&request, selection)
	if failing := request.try(selection).Failing(); len(failing) > 0 {
		if saved {
			LogLines(l.Log, "cannot play", failing[0].Err)
		}
		return false
	}
	t.failing, t.replaced = false, false
	return true
}

func (l *Loader) revision(request Request, selection catalog.Selection) (revision string) {
	for _, layer := range catalog.LayersOf(request.Config, selection) {
		revision += l.revisionOf(request, layer.Show)
	}
	return revision
}

// revisionOf takes in the modules and images that the show had when it last played.
func (l *Loader) revisionOf(request Request, ref string) string {
	source, _ := catalog.Find(request.Config, ref)
	return catalog.Revision(request.Config, ref) + l.Copies.Revision(ref, source)
}
