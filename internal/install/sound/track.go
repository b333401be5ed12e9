package sound

import (
	"errors"
	"fmt"
	"io"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

// A Track is a WAV file that begins with frame 0 of a render, and is followed by silence.
type Track struct {
	path     string
	file     *wav.File
	fps      int64
	analyzer *Analyzer
	heard    int64 // samples
	waiting  []float64
	tail     int64 // samples of silence that can still change the measures
}

// OpenTrack opens a file for a render at a frame rate.
func OpenTrack(path string, fps int, tuning config.AudioTuning) (*Track, error) {
	file, err := wav.Open(path)
	if err != nil {
		return nil, err
	}
	tail := int64(file.Rate) * (pauseSteps/stepsPerSecond + 1)
	return &Track{path: path, file: file, fps: int64(fps), analyzer: NewAnalyzer(file.Rate, tuning), tail: tail}, nil
}

// Advance analyses the sound up to the start of a frame, as a live source would have delivered it.
func (t *Track) Advance(frame int64) error {
	due := frame * int64(t.file.Rate) / t.fps
	for t.heard < due {
		if len(t.waiting) == 0 {
			var err error
			t.waiting, err = t.file.Next()
			if errors.Is(err, io.EOF) {
				silent := min(due-t.heard, t.tail)
				t.analyzer.WriteSilence(int(silent))
				t.heard, t.tail = due, t.tail-silent
			} else if err != nil {
				return fmt.Errorf("cannot read the sound %s: %w", t.path, err)
			}
		}
		count := min(due-t.heard, int64(len(t.waiting)))
		t.analyzer.Write(t.waiting[:count])
		t.heard, t.waiting = t.heard+count, t.waiting[count:]
	}
	return nil
}

// Measure is that of an Analyzer.
func (t *Track) Measure(dst *engine.Audio) { t.analyzer.Measure(dst) }

// Close closes the file.
func (t *Track) Close() { _ = t.file.Close() }
