package journal

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"

	"github.com/lumen-lights/lumen/internal/config"
)

const (
	headerStart = `{"lumen_journal":`
	maxFPS      = 1000
	// maxFrame is past a hundred years at the highest rate, and keeps times within their types.
	maxFrame = 4e12
)

// ReadFile is Read for the file at a path.
func ReadFile(path string) iter.Seq2[*Frame, error] {
	return func(yield func(*Frame, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(nil, err)
			return
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Size() > config.MaxJournalMB<<20 {
			yield(nil, fmt.Errorf("%s is larger than the limit of %d MiB for a journal", path, config.MaxJournalMB))
			return
		}
		Read(file, path)(yield)
	}
}

// Read returns the frames in order. Each is valid until the next. An error ends them.
func Read(r io.Reader, name string) iter.Seq2[*Frame, error] {
	return func(yield func(*Frame, error) bool) {
		d := decoder{yield: yield}
		lines := bufio.NewScanner(r)
		lines.Buffer(nil, maxLineSize)
		var torn error // a line that a power cut may have left half written
		for number := 1; lines.Scan() && !d.stopped; number++ {
			text := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
			if len(text) == 0 {
				continue
			}
			err := torn
			if isHeader := bytes.HasPrefix(text, []byte(headerStart)); isHeader || torn == nil {
				err = d.decode(text, isHeader)
				if err != nil {
					err = fmt.Errorf("%s:%d: %w", name, number, err)
				}
			}
			if torn == nil && errors.Is(err, errNotJSON) && d.header != nil {
				torn = err
				continue
			}
			torn = nil
			if err != nil {
				yield(nil, err)
				return
			}
		}
		switch err := lines.Err(); {
		case d.stopped:
		case errors.Is(err, bufio.ErrTooLong):
			yield(nil, fmt.Errorf("%s: a line is longer than %d KiB, so this is not a journal", name, maxLineSize>>10))
		case err != nil:
			yield(nil, fmt.Errorf("%s: %w", name, err))
		case d.header == nil:
			yield(nil, fmt.Errorf("%s: %w", name, errNotAJournal))
		}
	}
}

var (
	errNotAJournal = errors.New("this is not a journal; `lumen run --record FILE` writes one")
	errNotJSON     = errors.New("the line is damaged; delete it, and all up to the next header")
)

type decoder struct {
	yield   func(*Frame, error) bool
	stopped bool
	header  *Header
	begun   bool // the part has had its first frame
	frame   Frame
}

func (d *decoder) decode(text []byte, isHeader bool) error {
	switch {
	case !isHeader && d.header == nil:
		return errNotAJournal
	case !json.Valid(text):
		return errNotJSON
	case isHeader:
		return d.decodeHeader(text)
	}
	var l line
	if err := json.Unmarshal(text, &l); err != nil {
		return fmt.Errorf("the line is damaged: %w", err)
	}
	if err := d.check(&l); err != nil {
		return fmt.Errorf("the line is damaged: %w", err)
	}
	var differences []byte
	if l.Desks != nil {
		var err error
		differences, err = unpackDesks(l.Desks, d.header.DeskBytes)
		if err != nil {
			return fmt.Errorf("the line is damaged: %w", err)
		}
	}
	for range l.Plain {
		d.emit(d.frame.following(d.header.FPS, d.frame.Held))
	}
	for i, difference := range differences {
		d.frame.Desks[i] += difference
	}
	d.emit(d.frameOf(&l))
	return nil
}

func (d *decoder) decodeHeader(text []byte) error {
	var h Header
	err := json.Unmarshal(text, &h)
	switch {
	case h.Version > version:
		return fmt.Errorf("the journal is in format %d, from a newer lumen; upgrade to read it", h.Version)
	case err != nil || h.Version < 1 || h.FPS < 1 || h.FPS > maxFPS,
		len(h.Zones) == 0 || len(h.Inputs) > config.MaxInputs,
		h.DeskBytes < 0 || h.DeskBytes > maxDeskBytes:
		return errors.New("the header is damaged")
	}
	d.header, d.begun, d.frame = &h, false, Frame{Number: -2}
	if h.DeskBytes > 0 {
		d.frame.Desks = make([]byte, h.DeskBytes)
	}
	return nil
}

func (d *decoder) check(l *line) error {
	within := func(frame int64) bool { return frame >= -maxFrame && frame <= maxFrame }
	switch {
	case l.Plain < 0 || l.Plain >= maxPlain:
		return fmt.Errorf("plain must be from 0 to %d", maxPlain-1)
	case !d.begun && (l.Plain > 0 || l.Tick == nil || l.Frame == nil || l.Held != nil):
		return errors.New("the first frame after a header needs its number and its tick")
	case l.Frame != nil && !within(*l.Frame), l.Tick != nil && !within(l.Tick.Frame):
		return errors.New("the frame's number is out of range")
	case l.Audio != nil && len(l.Audio) != 2*len(d.frame.Audio):
		return errors.New("the measures of the sound have the wrong length")
	}
	for name := range l.Inputs {
		if !slices.Contains(d.header.Inputs, name) {
			return fmt.Errorf("the header has no input %.80q", name)
		}
	}
	for _, event := range l.Events {
		if (event.Scene != nil || event.Set != nil) && !slices.Contains(d.header.Zones, event.Zone) {
			return fmt.Errorf("the header has no zone %.80q", event.Zone)
		}
		if event.Levels != nil && len(event.Levels.Zones) != len(d.header.Zones) {
			return errors.New("there is not one level for each zone")
		}
	}
	return nil
}

func (d *decoder) frameOf(l *line) Frame {
	held := d.frame.Held
	if l.Held != nil {
		held = *l.Held
	}
	f := d.frame.following(d.header.FPS, held)
	f.Events = l.Events
	if !d.begun {
		f.Header, d.begun = d.header, true
	}
	if l.Frame != nil {
		f.Number = *l.Frame
	}
	if l.Tick != nil {
		f.Tick = l.Tick.at(d.header.FPS)
		f.Tick.Wall = withFixedOffset(f.Tick.Wall)
	}
	for name, value := range l.Inputs {
		f.Values[slices.Index(d.header.Inputs, name)] = value
	}
	if l.Audio != nil {
		_, _ = binary.Decode(l.Audio, binary.LittleEndian, f.Audio[:]) // its length has been checked
	}
	return f
}

func (d *decoder) emit(f Frame) {
	d.frame = f
	d.stopped = d.stopped || !d.yield(&d.frame, nil)
}
