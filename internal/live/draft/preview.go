package draft

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/internal/base/same"
	"github.com/lumen-lights/lumen/internal/base/srgb"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/script"
)

const maxPrinted = 100 // lines in an answer

// A preview is the state of a worker. As on the lights, the last draft that worked plays on while a newer one fails.
type preview struct {
	cfg    *config.Config
	layout *layout.Layout
	folder string
	shown  []int32
	now    func() time.Time

	newest   Draft
	rejected error           // why newest is not playing
	warnings []*script.Error // of newest, which may explain why it was rejected
	playing  *run            // nil until a draft has worked
	last     Request
	printed  []string
	light    *colorspace.Light
}

// LayoutOf returns the layout of a zone, or of the whole install if zone is empty.
func LayoutOf(cfg *config.Config, zone string) (*layout.Layout, error) {
	if zone == "" {
		return cfg.Layout, nil
	}
	for _, other := range cfg.Zones {
		if other.Zone.Name == zone {
			return other.Layout, nil
		}
	}
	return nil, fmt.Errorf("no zone is named %.60q", zone)
}

func newPreview(cfg *config.Config, s setup, now func() time.Time) (*preview, error) {
	on, err := LayoutOf(cfg, s.Zone)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(s.Shown, func(pixel int32) bool { return int(pixel) > on.Len() }) {
		return nil, errors.New("the layout's file has changed since the config was read")
	}
	return &preview{
		cfg: cfg, layout: on, folder: s.Folder, shown: s.Shown, now: now,
		light: colorspace.NewLight(on.Len()),
	}, nil
}

// answer returns no picture if there is no new one to show.
func (p *preview) answer(request Request) (answer Answer, rgb []byte) {
	const lastFrame = 1 << 32 // keeps the time within a Duration
	request.Frame = min(max(request.Frame, 0), lastFrame)
	answer = Answer{ID: request.ID, Restarted: p.needsRestart(request)}
	p.printed = nil
	if answer.Restarted {
		p.restart(request)
	}
	p.last = request
	failure := p.rejected
	if p.playing != nil {
		err := p.advance(p.playing, request)
		if err == nil {
			rgb, answer.Pixel, answer.Earlier = p.picture(), p.describe(request.Pixel), failure != nil
		}
		failure = cmp.Or(failure, err)
		answer.Params = p.playing.params()
	}
	answer.Warnings = problems(p.warnings)
	if p.playing != nil && p.rejected == nil {
		status := p.playing.show.Status()
		answer.Warnings, answer.Interpreted = problems(status.Warnings), problems(status.InterpretedLines)
	}
	if failure != nil {
		answer.Error = new(problem(failure))
	}
	answer.Printed = p.printed
	return answer, rgb
}

// needsRestart tells whether the frame cannot be had by playing on. A show cannot go back, or draw a frame again.
func (p *preview) needsRestart(request Request) bool {
	changed := !same.Value(request.Settings, p.last.Settings) || len(request.Triggers) > 0
	failing := p.rejected != nil || p.playing != nil && p.playing.err != nil
	return request.Draft != nil || request.Frame < p.last.Frame || changed && (request.Frame == p.last.Frame || failing)
}

func (p *preview) restart(request Request) {
	if d := request.Draft; d != nil {
		if d.File != p.newest.File || d.Show != p.newest.Show {
			p.playing = nil
		}
		p.newest = *d
	}
	fresh, err := p.load(p.newest)
	p.warnings = nil
	if err == nil {
		err = p.advance(fresh, request)
		p.warnings = fresh.show.Status().Warnings
	}
	p.rejected = err
	switch {
	case err == nil:
		p.playing = fresh
	case p.playing == nil && fresh != nil: // its parameters may be the way out
		p.playing, p.rejected = fresh, nil
	case p.playing != nil && request.Frame < p.playing.frame:
		p.playing, _ = p.load(p.playing.draft)
	}
}

func (p *preview) print(line string) {
	if !strings.HasPrefix(line, "warning: ") { // those are marked in the text
		p.printed = append(p.printed[max(len(p.printed)-maxPrinted+1, 0):], line)
	}
}

// picture returns three sRGB bytes for each shown pixel, as the studio would draw the show over black.
func (p *preview) picture() []byte {
	colors, curve := p.playing.buffer, p.cfg.Color.Curve
	curve.Decode(p.light.R, colors.R)
	curve.Decode(p.light.G, colors.G)
	curve.Decode(p.light.B, colors.B)
	rgb := make([]byte, 0, 3*len(p.shown))
	for _, pixel := range p.shown {
		i, alpha := pixel-1, float32(1)
		if colors.Translucent {
			alpha = float32(portable.Unit(colors.A[i]))
		}
		rgb = append(rgb, srgb.Byte(p.light.R[i]*alpha), srgb.Byte(p.light.G[i]*alpha), srgb.Byte(p.light.B[i]*alpha))
	}
	return rgb
}

func (p *preview) describe(pixel int) *Pixel {
	if pixel < 1 || pixel > p.layout.Len() {
		return nil
	}
	at := func(column []float64) string { return strconv.FormatFloat(column[pixel-1], 'g', 4, 64) }
	on, colors := p.layout, p.playing.buffer
	described := &Pixel{
		Number: pixel,
		Place: map[string]string{
			"x": at(on.X), "y": at(on.Y), "z": at(on.Z), "radius": at(on.Radius), "angle": at(on.Angle),
		},
		Returned: []string{at(colors.R), at(colors.G), at(colors.B)},
	}
	if colors.Translucent {
		described.Returned = append(described.Returned, at(colors.A))
	}
	return described
}

func problem(err error) control.Problem {
	if lua, ok := errors.AsType[*script.Error](err); ok {
		return control.Problem(*lua)
	}
	return control.Problem{Message: err.Error()}
}

func problems(errs []*script.Error) (all []control.Problem) {
	for _, err := range errs {
		all = append(all, problem(err))
	}
	return all
}
