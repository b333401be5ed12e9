package loader

import (
	"cmp"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/stage"
	"github.com/lumen-lights/lumen/internal/live/lastgood"
)

// settleTime lets an editor finish a save that removes the file first.
const settleTime = 250 * time.Millisecond

// An origin tracks where the shows on stage came from, to notice files that their own hot reload does not watch.
type origin struct {
	scene     *stage.Scene
	tried     string // the revision of those files that was last acted on
	seen      string
	seenSince time.Duration
	kept      []keptVersion // for each layer
}

// A keptVersion tells one version of a playing show from the next.
type keptVersion struct {
	reloads, files int
	failed         bool
}

// Superseded tells whether the scene on stage should be loaded again, because a file that works has appeared for a
// bundled show or for one that plays from a copy, or because a name now leads to another file.
func (l *Loader) Superseded(request Request, scene *stage.Scene) bool {
	o, now := &l.origin, l.Clock.Elapsed()
	revision := l.unfollowedRevision(request, scene)
	if revision != o.seen {
		o.seen, o.seenSince = revision, now
	}
	if revision == o.tried || revision == "" || now-o.seenSince < settleTime {
		return false
	}
	o.tried = revision
	broken, moved := l.chooseCopies(&request, scene.Selection), false
	trial := request.try(scene.Selection)
	if len(trial.Layers) != len(scene.Layers) {
		return false // an edit of the config is about to replace the scene
	}
	for i, layer := range scene.Layers {
		cause := cmp.Or(broken[layer.Ref()], trial.Layers[i].Err)
		if cause != nil && (layer.Broken == nil || layer.Broken.Error() != cause.Error()) {
			LogLines(l.Log, "not reloaded", cause)
			layer.Broken = cause
		}
		moved = moved || trial.Layers[i].Source != layer.Source
	}
	return moved && len(trial.Failing()) == 0
}

// unfollowedRevision is empty while every show comes from where its name leads.
func (l *Loader) unfollowedRevision(request Request, scene *stage.Scene) (revision string) {
	for _, layer := range scene.Layers {
		source, err := catalog.Find(request.Config, layer.Ref())
		switch {
		case err != nil || layer.LoadErr != nil:
		case source == layer.Source:
			layer.Broken = nil // a broken file that stood in front of it has been removed
		default:
			revision += source.Path + "@" + l.revisionOf(request, layer.Ref())
		}
	}
	return revision
}

// keepCopies has each version of a show copied once it has drawn, and withdrawn if it then fails.
func (l *Loader) keepCopies(health stage.Health) {
	o := &l.origin
	if o.scene != health.Scene {
		*o = origin{scene: health.Scene, kept: slices.Repeat([]keptVersion{{reloads: -1}}, len(health.Layers))}
		for _, layer := range health.Layers {
			if layer.Broken != nil {
				LogLines(l.Log, "playing the last good copy of "+layer.Name, layer.Broken)
			}
		}
	}
	for i, layer := range health.Layers {
		version := keptVersion{layer.Status.Reloads, len(layer.Files), layer.Err != nil || layer.Status.Err != nil}
		if !health.Drawn || version == o.kept[i] || layer.Source.Name == "" || layer.Broken != nil {
			continue
		}
		o.kept[i] = version
		if version.failed {
			l.Copies.Withdraw(layer.Ref(), layer.Source)
		} else if layer.Source.IsShow() {
			l.Copies.KeepShow(lastgood.Show{Ref: layer.Ref(), Source: layer.Source, Files: layer.Files})
		}
	}
}
