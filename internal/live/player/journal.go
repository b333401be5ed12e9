package player

import (
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/journal"
)

// A journalFile is the journal that is being written.
type journalFile struct {
	settings config.Record
	recorder *journal.Recorder // nil if none is
	reloads  uint64            // of shows, that have been noted
}

// followRecord starts the recorder that the config asks for. It returns one that is no longer wanted, or nil,
// to be closed once the renderer has let go of it.
func (d *director) followRecord() (old *journal.Recorder, err error) {
	r, settings := &d.journal, d.cfg.Record
	if d.Record != "" {
		settings.Path = d.Record
	}
	if r.recorder != nil && settings.Path == r.settings.Path {
		r.recorder.Limit(settings.MaxBytes)
		return nil, nil
	}
	old, r.recorder, r.settings = r.recorder, nil, settings
	if settings.Path == "" {
		return old, nil
	}
	r.recorder, err = journal.Record(settings, d.Log)
	if err != nil && d.Record == "" {
		d.Log.Warn("the journal is not being written; the lights go on, and it is retried", "cause", err)
		return old, nil
	}
	return old, err // someone is at the command line to read it
}

// noteReloads tells the journal of shows that have changed under it.
func (d *director) noteReloads() {
	if reloads := d.messages.reloads.Load(); reloads != d.journal.reloads {
		d.journal.reloads = reloads
		d.renderer.Note(journal.Event{Caveat: "a show was saved while it played"})
	}
}
